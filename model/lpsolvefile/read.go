package lpsolvefile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

// ReadOptions adjust [Read].
type ReadOptions struct {
	// File is what errors and warnings call the input.
	File string
	// Warn, if set, hears where the file may not mean what it seems to.
	Warn func(message string)
}

// Read reads a model, plain or packed by gzip or bzip2. Errors give the line and cause.
func Read(ctx context.Context, r io.Reader, options ReadOptions) (*model.Model, error) {
	var seen bytes.Buffer
	var warnings []string
	attempt := func(r io.Reader, digitNames bool) (*parser, error) {
		p := &parser{warn: modeltext.Warner{File: options.File, Report: func(message string) { warnings = append(warnings, message) }}}
		p.in = textin.NewScanner(ctx, r, options.File)
		p.digitNames = digitNames
		warnings = nil
		return p, p.file()
	}
	p, err := attempt(io.TeeReader(r, &seen), false)
	// lp_solve writes the names of an MPS file as they are, and then cannot read them.
	if err != nil && p.generated && p.in.Err() == nil {
		if again, againErr := attempt(io.MultiReader(&seen, r), true); againErr == nil {
			again.warn.Warnf(p.in.Line(), "lp_solve wrote names that start with digits, and could not read this file; a word such as 5A is read as a name")
			p, err = again, nil
		}
	}
	defer func() {
		for i := 0; i < len(warnings) && options.Warn != nil; i++ {
			options.Warn(warnings[i])
		}
	}()
	switch {
	case p.in.Err() != nil:
		return nil, p.in.Err()
	case p.kind == endOfFile && p.commentLine > 0:
		return nil, textin.Errorf(options.File, p.commentLine, "this comment is never closed by */")
	case err != nil:
		return nil, p.in.Errorf("%w", err)
	}
	p.draft.Name = p.title
	p.draft.WarnNegativeUpper(&p.warn)
	return p.draft.Build(options.File)
}

type parser struct {
	lexer
	warn  modeltext.Warner
	draft modeltext.Draft
	// rowOf holds the last row with each of the draft's row names.
	rowOf []int
	// terms are those of the statement being read, as if all stood on the left.
	terms []term
	// setType is that of the section of sets, 0 if each set gives its own, or noSets.
	setType int
}

const noSets = -1

type term struct {
	column int
	coef   float64
}

// side is what stands between relations.
type side struct {
	constant float64
	// variables and items count its terms, without and with the numbers.
	variables, items int
}

func (p *parser) expected(what string) error {
	switch p.kind {
	case endOfFile:
		return fmt.Errorf("expected %s, but the file ends: it may be cut short", what)
	case labelToken:
		return fmt.Errorf("expected %s, and found the label %s; is a semicolon missing before it?", what, textin.Quote(p.text))
	}
	return fmt.Errorf("expected %s, and found %s", what, textin.Quote(p.text))
}

// end stays on the semicolon, so that errors and warnings have the statement's line.
func (p *parser) end() error {
	if !p.is(';') {
		return p.expected("a semicolon")
	}
	return nil
}

func (p *parser) file() error {
	p.setType = noSets
	p.next()
	err := p.objective()
	for err == nil {
		p.next()
		if p.kind == endOfFile {
			break
		}
		switch section := p.section(); {
		case section != "":
			err = p.declaration(section)
		case p.setType != noSets:
			err = p.set()
		case !p.is(';'):
			err = p.constraint()
		}
	}
	return err
}

func (p *parser) objective() error {
	stated := p.kind == labelToken
	if stated {
		switch strings.ToLower(string(p.text)) {
		case "max", "maximize", "maximise":
			p.draft.Maximize = true
		case "min", "minimize", "minimise":
		default:
			return fmt.Errorf("the objective comes first, and starts with min: or max:, not %s", textin.Quote(p.text))
		}
		p.next()
	}
	sum, err := p.sum(1)
	if err != nil {
		return err
	}
	if p.kind == relationToken {
		return errors.New("the objective has a relation: it lacks its semicolon, or is missing; an empty one is min: ;")
	}
	if !stated && sum.variables > 0 {
		p.draft.Maximize = true
		p.warn.Warnf(p.in.Line(), "the objective has neither min: nor max:, so it is maximised, as lp_solve does; write one to be sure")
	}
	for _, t := range p.terms {
		p.draft.Columns[t.column].Cost += t.coef
	}
	p.draft.Constant = sum.constant
	return p.end()
}

// sum reads terms, and adds them times scale to p.terms. A + may be left out.
func (p *parser) sum(scale float64) (s side, err error) {
	for ; p.kind == signToken || p.kind == numberToken || p.kind == nameToken; s.items++ {
		coef, signed := 1.0, p.kind == signToken
		for ; p.kind == signToken; p.next() {
			coef *= p.value
		}
		if s.items > 0 && !signed {
			p.warn.Warnf(p.in.Line(), "there is no sign before %s, so it is added, as lp_solve does; is a sign or a semicolon missing?", textin.Quote(p.text))
		}
		hasNumber := p.kind == numberToken
		if hasNumber {
			coef *= p.value
			p.next()
			if p.kind == numberToken {
				return s, fmt.Errorf("the number %s follows another, with no sign between them; a name must start with a letter", textin.Quote(p.text))
			}
			if p.is('*') {
				p.next()
				if p.kind != nameToken {
					return s, p.expected("a variable after *")
				}
			}
		}
		switch {
		case p.kind == nameToken:
			j := p.draft.ColumnNames.Find(p.text)
			if j < 0 {
				j, _ = p.draft.Column(p.text, p.in.Line())
			}
			p.terms = append(modeltext.Grow(p.terms, 1), term{j, scale * coef})
			s.variables++
			p.next()
			if p.is('*') || p.is('^') {
				return s, errors.New("a variable is multiplied or raised to a power; the format has only linear terms, with the number first")
			}
		case hasNumber:
			s.constant += coef
		default:
			return s, p.expected("a number or a variable")
		}
	}
	return s, nil
}

// relation reads a relation and the side after it.
func (p *parser) relation(scale float64) (direction float64, s side, err error) {
	if p.kind != relationToken {
		return 0, s, p.expected("+, -, <=, >= or =")
	}
	direction = p.value
	p.next()
	s, err = p.sum(scale)
	if err == nil && s.items == 0 {
		err = p.expected("a number or a variable")
	}
	return direction, s, err
}

// limits are the bounds that a statement gives its terms.
type limits struct {
	lower, upper       float64
	hasLower, hasUpper bool
}

func (l *limits) apply(direction, value float64) {
	if direction >= 0 {
		l.lower = modeltext.Bound(value)
		l.hasLower = true
	}
	if direction <= 0 {
		l.upper = modeltext.Bound(value)
		l.hasUpper = true
	}
}

// constraint reads a row, a bound, or a further side for an earlier row.
func (p *parser) constraint() error {
	var name []byte
	line := p.in.Line()
	p.terms = p.terms[:0]
	if p.kind == labelToken {
		name = append(name, p.text...)
		p.next()
		if p.kind == relationToken {
			return p.furtherSide(name)
		}
	}
	l, err := p.comparison()
	if err != nil {
		return err
	}
	if name == nil && len(p.terms) == 1 {
		return p.bound(p.terms[0], l)
	}
	d, named := &p.draft, name != nil
	if !named {
		name = strconv.AppendInt([]byte("R"), int64(len(d.Rows)+1), 10)
	}
	id, added := d.RowNames.Add(name)
	if added {
		p.rowOf = append(p.rowOf, 0)
	} else if named {
		p.warn.Warnf(line, "two rows are named %s", name)
	}
	p.rowOf[id] = len(d.Rows)
	for _, t := range p.terms {
		d.AddEntry(len(d.Rows), t.column, t.coef)
	}
	d.AddRow(modeltext.Row{Lower: l.lower, Upper: l.upper, NameID: int32(id), Line: int32(line)})
	return nil
}

func (p *parser) comparison() (limits, error) {
	l := limits{lower: -model.Inf, upper: model.Inf}
	left, err := p.sum(1)
	if err != nil {
		return l, err
	}
	if left.items == 0 {
		return l, p.expected("a number or a variable")
	}
	// Variables that are all on the right keep their signs, and the relation turns.
	scale := -1.0
	if left.variables == 0 {
		scale = 1
	}
	direction, right, err := p.relation(scale)
	if err != nil {
		return l, err
	}
	if left.variables > 0 || right.variables == 0 {
		l.apply(direction, right.constant-left.constant)
	} else {
		l.apply(-direction, left.constant-right.constant)
	}
	if p.kind == relationToken {
		second, last, err := p.relation(1)
		switch {
		case err != nil:
			return l, err
		case left.variables+last.variables > 0 || right.variables == 0:
			return l, errors.New("a range has its variables between two numbers; is a semicolon missing?")
		case second != direction || direction == 0:
			return l, errors.New("the two relations of a range must both be <=, or both >=")
		}
		l.apply(direction, last.constant-right.constant)
	}
	return l, p.end()
}

func (p *parser) furtherSide(name []byte) error {
	id := p.draft.RowNames.Find(name)
	if id < 0 {
		return fmt.Errorf("%s has no terms, and no earlier row has that name", textin.Quote(name))
	}
	direction, right, err := p.relation(1)
	switch r := &p.draft.Rows[p.rowOf[id]]; {
	case err != nil:
		return err
	case right.variables > 0:
		return errors.New("the further side of a row is a number")
	case direction > 0 && math.IsInf(r.Lower, -1):
		r.Lower = modeltext.Bound(right.constant)
	case direction < 0 && math.IsInf(r.Upper, 1):
		r.Upper = modeltext.Bound(right.constant)
	default:
		return fmt.Errorf("row %s has that side already", textin.Quote(name))
	}
	return p.end()
}

// bound applies a statement with one term and no name, which is no row.
func (p *parser) bound(t term, l limits) error {
	c := &p.draft.Columns[t.column]
	switch {
	case t.coef == 0 && (l.lower > 0 || l.upper < 0):
		return fmt.Errorf("the bound on %s has the coefficient 0 and cannot hold; give it a name to make it a row", p.draft.ColumnNames.Name(t.column))
	case t.coef == 0:
		return nil
	case t.coef < 0:
		l = limits{l.upper, l.lower, l.hasUpper, l.hasLower}
	}
	lower, upper := c.Lower, c.Upper
	if l.hasLower {
		lower = l.lower/t.coef + 0
	}
	if l.hasUpper {
		upper = l.upper/t.coef + 0
	}
	if c.LowerSet && lower < c.Lower || c.UpperSet && upper > c.Upper {
		p.warn.Warnf(p.in.Line(), "this replaces a tighter bound on %s; give one of them a name to make it a row", p.draft.ColumnNames.Name(t.column))
	}
	c.Lower = lower
	c.Upper = upper
	c.LowerSet = c.LowerSet || l.hasLower
	c.UpperSet = c.UpperSet || l.hasUpper
	c.Line = int32(p.in.Line())
	return nil
}
