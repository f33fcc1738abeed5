package lp

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

// ReadOptions adjust [Read].
type ReadOptions struct {
	// File is what errors and warnings call the input.
	File string
	// Warn, if set, hears where the file leans on a rule that solvers dispute.
	Warn func(message string)
}

// Read reads CPLEX LP, gzipped or not. Errors give the line and cause.
func Read(ctx context.Context, r io.Reader, options ReadOptions) (*model.Model, error) {
	p := &parser{warn: modeltext.Warner{File: options.File, Report: options.Warn}}
	p.in = textin.NewScanner(ctx, r, options.File)
	err := p.file()
	if p.in.Err() != nil {
		return nil, p.in.Err()
	}
	if err != nil {
		return nil, p.in.Errorf("%w", err)
	}
	p.draft.Name = p.title
	for _, j := range p.binaries {
		c := &p.draft.Columns[j]
		c.Lower, c.Upper = max(c.Lower, 0), min(c.Upper, 1)
	}
	p.draft.WarnNegativeUpper(&p.warn)
	return p.draft.Build(options.File)
}

type parser struct {
	lexer
	warn     modeltext.Warner
	draft    modeltext.Draft
	binaries []int
	// terms and constant are the expression last read.
	terms    []term
	constant float64
}

type term struct {
	column int
	coef   float64
}

func (p *parser) expected(what string) error {
	switch {
	case p.kind == endOfFile:
		return fmt.Errorf("expected %s, but the file ends: it may be cut short", what)
	case p.kind == otherToken && strings.ContainsAny(string(p.text), "[]^*"):
		return fmt.Errorf("%s belongs to a quadratic term or a product, and only linear models are supported", textin.Quote(p.text))
	}
	return fmt.Errorf("expected %s, and found %s", what, textin.Quote(p.text))
}

func (p *parser) file() error {
	if p.next(); p.kind == labelToken && sections[strings.ToLower(string(p.text))] != "" {
		return errors.New("this looks like lp_solve's own format; only CPLEX LP is read, which starts with Minimize or Maximize and no colon")
	}
	if p.kind != sectionToken || p.section != "min" && p.section != "max" {
		return p.expected("Minimize or Maximize")
	}
	if err := p.objective(); err != nil {
		return err
	}
	for p.kind == sectionToken && p.section != "end" {
		var item func() error
		switch section := p.section; section {
		case "lazy":
			p.warn.Warnf(p.in.Line(), "the rows of %s are read as ordinary rows", p.text)
			item = p.constraint
		case "rows":
			item = p.constraint
		case "bounds":
			item = p.bound
		case "binary", "integer", "semi":
			item = func() error { return p.declare(section) }
		case "sos":
			item = p.set
		case "nonlinear":
			return fmt.Errorf("section %s is not linear, and only linear models are supported", p.text)
		default:
			return errors.New("a second objective")
		}
		for p.next(); p.kind != sectionToken && p.kind != endOfFile; {
			if err := item(); err != nil {
				return err
			}
		}
	}
	if p.kind == endOfFile {
		return p.expected("End")
	}
	if p.next(); p.kind != endOfFile {
		return p.expected("nothing after End")
	}
	return nil
}

func (p *parser) objective() error {
	p.draft.Maximize = p.section == "max"
	if p.next(); p.kind == labelToken {
		p.next()
	}
	if p.kind != sectionToken {
		if err := p.expression(); err != nil {
			return err
		}
	}
	if p.kind != sectionToken {
		return p.expected("+, - or Subject To")
	}
	for _, t := range p.terms {
		p.draft.Columns[t.column].Cost += t.coef
	}
	p.draft.Constant = p.constant
	return nil
}

// column consumes a variable's name.
func (p *parser) column() int {
	j := p.draft.ColumnNames.Find(p.text)
	if j < 0 {
		j, _ = p.draft.Column(p.text, p.in.Line())
	}
	p.next()
	return j
}

func (p *parser) signs() float64 {
	sign := 1.0
	for ; p.kind == signToken; p.next() {
		sign *= p.value
	}
	return sign
}

func (p *parser) expression() error {
	p.terms, p.constant = p.terms[:0], 0
	for {
		coef, hasNumber := p.signs(), p.kind == numberToken
		if hasNumber {
			coef *= p.value
			p.next()
		}
		switch {
		case p.kind == nameToken:
			p.terms = append(modeltext.Grow(p.terms, 1), term{p.column(), coef})
		case hasNumber:
			p.constant += coef
		default:
			return p.expected("a number or a variable")
		}
		if p.kind != signToken {
			return nil
		}
	}
}

func (p *parser) signedNumber() (float64, error) {
	sign := p.signs()
	if p.kind != numberToken {
		return 0, p.expected("a number")
	}
	value := sign * p.value
	p.next()
	return value, nil
}

func (p *parser) relation() (float64, error) {
	if p.kind != relationToken {
		return 0, p.expected("+, -, <=, >= or =")
	}
	direction := p.value
	p.next()
	return direction, nil
}

// limit applies "… direction value" to a pair of bounds.
func limit(lower, upper *float64, direction, value float64) {
	if direction >= 0 {
		*lower = modeltext.Bound(value)
	}
	if direction <= 0 {
		*upper = modeltext.Bound(value)
	}
}

func (p *parser) constraint() error {
	d := &p.draft
	row := modeltext.Row{NameID: -1, Line: int32(p.in.Line())}
	if p.kind == labelToken {
		id, added := d.RowNames.Add(p.text)
		if !added {
			p.warn.Warnf(p.in.Line(), "two rows are named %s", p.text)
		}
		row.NameID = int32(id)
		p.next()
	}
	if err := p.comparison(&row); err != nil {
		return err
	}
	if p.kind == arrowToken {
		if len(p.terms) != 1 || p.terms[0].coef != 1 || row.Lower != row.Upper || row.Lower != 0 && row.Lower != 1 {
			return errors.New("an indicator's condition is a binary, =, and 0 or 1")
		}
		d.SetIndicator(len(d.Rows), modeltext.Indicator{Column: p.terms[0].column, Line: p.in.Line(), Is: row.Lower == 1})
		p.next()
		if err := p.comparison(&row); err != nil {
			return err
		}
	}
	if !p.first && p.kind != labelToken && p.kind != endOfFile {
		return p.expected("the row to end after its right-hand side, which is one number")
	}
	for _, t := range p.terms {
		d.AddEntry(len(d.Rows), t.column, t.coef)
	}
	d.AddRow(row)
	return nil
}

// comparison reads "expression ≤ number", "number ≤ expression", or a range.
func (p *parser) comparison(row *modeltext.Row) error {
	row.Lower, row.Upper = -model.Inf, model.Inf
	if p.kind != relationToken {
		if err := p.expression(); err != nil {
			return err
		}
	} else {
		p.terms, p.constant = p.terms[:0], 0
	}
	direction, err := p.relation()
	if err != nil {
		return err
	}
	if len(p.terms) > 0 {
		rhs, err := p.signedNumber()
		limit(&row.Lower, &row.Upper, direction, rhs-p.constant)
		return err
	}
	left := p.constant
	if err := p.rightOfConstant(); err != nil {
		return err
	}
	if len(p.terms) == 0 {
		limit(&row.Lower, &row.Upper, direction, p.constant-left)
		return nil
	}
	limit(&row.Lower, &row.Upper, -direction, left-p.constant)
	if p.kind != relationToken {
		return nil
	}
	if p.value != direction || direction == 0 {
		return errors.New("the two relations of a range must both be <=, or both >=")
	}
	p.next()
	rhs, err := p.signedNumber()
	limit(&row.Lower, &row.Upper, direction, rhs-p.constant)
	return err
}

// rightOfConstant reads what follows "number ≤". A number that ends its line
// ends the row, whatever the next line starts with.
func (p *parser) rightOfConstant() error {
	rest := bytes.TrimSpace(p.rest)
	if _, alone := textin.ParseNumber(rest); p.kind == numberToken && len(rest) == 0 || p.kind == signToken && alone {
		var err error
		p.constant, err = p.signedNumber()
		return err
	}
	return p.expression()
}

func (p *parser) bound() error {
	var left, leftDirection float64
	hasLeft := p.kind != nameToken
	if hasLeft {
		var err error
		if left, err = p.signedNumber(); err != nil {
			return err
		}
		if leftDirection, err = p.relation(); err != nil {
			return err
		}
		if p.kind != nameToken {
			return p.expected("a variable")
		}
	}
	line := p.in.Line()
	j := p.column()
	c := &p.draft.Columns[j]
	c.Line = int32(line)
	set := func(direction, value float64) {
		limit(&c.Lower, &c.Upper, direction, value)
		c.LowerSet = c.LowerSet || direction >= 0
	}
	if hasLeft {
		set(-leftDirection, left)
	}
	switch {
	case p.kind == relationToken:
		direction := p.value
		if hasLeft && (direction != leftDirection || direction == 0) {
			return errors.New("the two relations of a bound must both be <=, or both >=")
		}
		p.next()
		value, err := p.signedNumber()
		set(direction, value)
		return err
	case hasLeft:
		return nil
	case p.kind == nameToken && bytes.EqualFold(p.text, []byte("free")):
		set(1, math.Inf(-1))
		set(-1, math.Inf(1))
		p.next()
		return nil
	}
	return p.expected("<=, >=, = or free")
}

func (p *parser) declare(section string) error {
	if p.kind != nameToken {
		return p.expected("a variable")
	}
	if p.draft.ColumnNames.Find(p.text) < 0 {
		p.warn.Warnf(p.in.Line(), "%s is declared, but is in no row or bound", p.text)
	}
	j := p.column()
	c := &p.draft.Columns[j]
	c.Kind = modeltext.KindOf(c.Kind.IsInteger() || section != "semi", c.Kind.IsSemi() || section == "semi")
	if section == "binary" {
		p.binaries = append(p.binaries, j)
	}
	return nil
}

// set reads one piece of "name: S1:: x:1 y:2".
func (p *parser) set() error {
	if p.kind != labelToken {
		return p.expected(`a set such as "name: S1:: x:1 y:2"`)
	}
	d := &p.draft
	name, line := string(p.text), p.in.Line()
	p.next()
	if p.kind == numberToken || p.kind == signToken {
		if len(d.Sets) == 0 {
			return errors.New("a set needs S1:: or S2:: before its members")
		}
		weight, err := p.signedNumber()
		j, _ := d.Column([]byte(name), line)
		s := &d.Sets[len(d.Sets)-1]
		s.Columns, s.Weights = append(s.Columns, j), append(s.Weights, weight)
		return err
	}
	kind := name
	if p.kind == labelToken {
		kind = string(p.text)
		p.next()
	} else {
		name = fmt.Sprint("sos", len(d.Sets))
	}
	if kind = strings.ToUpper(kind); kind != "S1" && kind != "S2" || string(p.text) != ":" {
		return p.expected("S1:: or S2::")
	}
	p.next()
	d.Sets = append(d.Sets, modeltext.Set{Name: name, Type: int(kind[1] - '0'), Line: line})
	return nil
}
