package mof

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
)

// Read reads a model, plain or packed by gzip or bzip2. Errors call the stream name,
// and give the line or the constraint at fault.
func Read(ctx context.Context, r io.Reader, name string) (*model.Model, error) {
	text, err := textin.ReadAll(ctx, r, name)
	if err != nil {
		return nil, err
	}
	var doc document
	if err := json.Unmarshal(text, &doc); err != nil {
		return nil, placeJSONError(err, text, name)
	}
	b := builder{model: model.New(doc.Name), vars: map[string]model.Var{}}
	if err := b.document(ctx, &doc); err != nil {
		return nil, textin.Errorf(name, 0, "%w", err)
	}
	return b.model, nil
}

func placeJSONError(err error, text []byte, name string) error {
	lineAt := func(offset int64) int { return 1 + bytes.Count(text[:min(int(offset), len(text))], []byte("\n")) }
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return textin.Errorf(name, lineAt(syntax.Offset), "this is not valid JSON: %w", err)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return textin.Errorf(name, lineAt(mismatch.Offset), "%q cannot be a JSON %s in MathOptFormat", mismatch.Field, mismatch.Value)
	}
	return textin.Errorf(name, 0, "%w", err)
}

// builder makes a model from a document.
type builder struct {
	model *model.Model
	vars  map[string]model.Var
}

func (b *builder) document(ctx context.Context, doc *document) error {
	if doc.Version == nil || doc.Variables == nil || doc.Objective == nil || doc.Constraints == nil {
		return errors.New("this is not MathOptFormat, which has the keys version, variables, objective and constraints")
	}
	if doc.Version.Major != 1 {
		return fmt.Errorf("the version is %d.%d, and only 1.x is supported; JuMP can read the file and write it again", doc.Version.Major, doc.Version.Minor)
	}
	for j, v := range doc.Variables {
		if _, taken := b.vars[v.Name]; taken || v.Name == "" {
			return fmt.Errorf("variable %d has the name %q, which is empty or taken", j+1, v.Name)
		}
		b.vars[v.Name] = b.model.Continuous(v.Name, -model.Inf, model.Inf)
	}
	// A variable's kind comes first, as it decides what its bounds and indicators mean.
	for _, stage := range []stage{kindStage, boundStage, otherStage} {
		for i, c := range doc.Constraints {
			if c.stage() != stage {
				continue
			}
			if err := cmp.Or(ctx.Err(), b.constraint(c), b.model.Err()); err != nil {
				return fmt.Errorf("%s: %w", strings.TrimSpace(fmt.Sprint("constraint ", i+1, " ", c.Name)), err)
			}
		}
	}
	if err := b.objective(doc.Objective); err != nil {
		return fmt.Errorf("the objective: %w", err)
	}
	return b.model.Err()
}

func (b *builder) objective(o *objective) error {
	switch {
	case o.Sense == "feasibility":
		return nil
	case o.Sense != "min" && o.Sense != "max":
		return fmt.Errorf("the sense is %q, not min, max or feasibility", o.Sense)
	case o.Function == nil:
		return errors.New("it has no function")
	case o.Function.isVector():
		return errors.New("several objectives are not supported in a file")
	}
	q, err := b.scalar(*o.Function)
	if o.Sense == "max" {
		b.model.MaximizeQuad(q)
	} else {
		b.model.MinimizeQuad(q)
	}
	return err
}
