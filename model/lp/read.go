package lp

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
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

// Read reads CPLEX LP, plain or packed by gzip or bzip2. Errors give the line and cause.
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
	if repeat := p.draft.RowNames.Index(); repeat != nil {
		i := slices.IndexFunc(p.draft.Rows, func(r modeltext.Row) bool { return int(r.NameID) == repeat.Second })
		p.warn.Warnf(int(p.draft.Rows[i].Line), "two rows are named %s", p.draft.RowNames.Name(repeat.First))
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
	warn        modeltext.Warner
	draft       modeltext.Draft
	binaries    []int
	inObjective bool
	// terms, products and constant are the expression last read.
	terms    []term
	products []model.QuadEntry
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
	case p.kind == otherToken && strings.ContainsAny(string(p.text), "^*"):
		return fmt.Errorf("%s belongs to a quadratic term, which must be within [ ]", textin.Quote(p.text))
	}
	return fmt.Errorf("expected %s, and found %s", what, textin.Quote(p.text))
}

func (p *parser) file() error {
	p.next()
	if p.kind == labelToken && sections[strings.ToLower(string(p.text))] != "" {
		return errors.New("this looks like lp_solve's own format; CPLEX LP starts with Minimize or Maximize and no colon")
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
		case "general":
			item = p.function
		case "piecewise":
			return fmt.Errorf("section %s holds piecewise-linear functions, which are not supported in this form: write each as PWL under General Constraints", p.text)
		default:
			return errors.New("a second objective: several objectives are not supported")
		}
		for p.next(); !p.atSection() && p.kind != endOfFile; {
			if err := item(); err != nil {
				return err
			}
		}
	}
	if p.kind == endOfFile {
		return p.expected("End")
	}
	p.next()
	if p.kind != endOfFile {
		return p.expected("nothing after End")
	}
	return nil
}

// atSection reports whether a section starts here, where an item could too. Within
// a line, a keyword that is also a variable's name is the variable.
func (p *parser) atSection() bool {
	if p.kind == nameToken && !p.first && len(p.text) <= len("binaries") && p.draft.ColumnNames.Find(p.text) < 0 {
		p.promote()
	}
	return p.kind == sectionToken
}

// atRows reports whether "Subject To" starts here, where a variable could too.
func (p *parser) atRows() bool {
	if p.kind == nameToken && p.text[0]|0x20 == 's' && len(p.text) <= len("subject") {
		before, after := p.lexer, skipSpace(p.rest)
		p.promote()
		if p.kind != sectionToken || p.section != "rows" || len(after) == 0 || endsName[after[0]] {
			p.lexer = before
		}
	}
	return p.kind == sectionToken
}

func (p *parser) objective() error {
	p.draft.Maximize = p.section == "max"
	p.next()
	if p.kind == nameToken && bytes.EqualFold(p.text, []byte("multi")) && bytes.HasPrefix(bytes.ToLower(p.rest), []byte("-objective")) {
		return errors.New("multi-objectives: several objectives are not supported in a file; keep one, or rank them in Go with backends.Lexicographic")
	}
	if p.kind == labelToken {
		p.next()
	}
	p.inObjective = true
	if !p.atRows() {
		if err := p.expression(); err != nil {
			return err
		}
	}
	p.inObjective = false
	if p.kind == labelToken && p.hasVariables() {
		return fmt.Errorf("%s starts a second objective, or a row before Subject To; several objectives are not supported", textin.Quote(p.text))
	}
	p.promote()
	if p.kind != sectionToken {
		return p.expected("+, - or Subject To")
	}
	for _, t := range p.terms {
		p.draft.Columns[t.column].Cost += t.coef
	}
	p.draft.Constant = p.constant
	p.draft.Products, p.products = p.products, nil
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

func (p *parser) is(c byte) bool { return p.kind == otherToken && p.text[0] == c }

// afterCoefficient moves past a number, and the * that may join it to a variable.
func (p *parser) afterCoefficient() error {
	p.next()
	if !p.is('*') {
		return nil
	}
	p.next()
	if p.kind != nameToken && !p.is('[') {
		return p.expected("a variable after *")
	}
	return nil
}

func (p *parser) clearExpression() {
	p.terms, p.products = p.terms[:0], nil
	p.constant = 0
}

func (p *parser) hasVariables() bool { return len(p.terms)+len(p.products) > 0 }

func (p *parser) expression() error {
	p.clearExpression()
	for {
		coef, hasNumber := p.signs(), p.kind == numberToken
		if hasNumber {
			coef *= p.value
			if err := p.afterCoefficient(); err != nil {
				return err
			}
		}
		switch {
		case p.inObjective && hasNumber && p.atRows():
			p.constant += coef
		case p.is('['):
			if err := p.bracket(coef, hasNumber); err != nil {
				return err
			}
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
		row.NameID = int32(d.RowNames.Append(p.text))
		p.next()
	}
	if err := p.comparison(&row); err != nil {
		return err
	}
	if p.kind == arrowToken {
		oneVariable := len(p.terms) == 1 && len(p.products) == 0 && p.terms[0].coef == 1
		zeroOrOne := row.Lower == row.Upper && (row.Lower == 0 || row.Lower == 1)
		if !oneVariable || !zeroOrOne {
			return errors.New("an indicator's condition is a binary, =, and 0 or 1")
		}
		d.SetIndicator(len(d.Rows), modeltext.Indicator{Column: p.terms[0].column, Line: p.in.Line(), Is: row.Lower == 1})
		p.next()
		if err := p.comparison(&row); err != nil {
			return err
		}
	}
	if !p.first && p.kind != labelToken && p.kind != endOfFile && !p.atSection() {
		return p.expected("the row to end after its right-hand side, which is one number")
	}
	for _, t := range p.terms {
		d.AddEntry(len(d.Rows), t.column, t.coef)
	}
	d.AddRowProducts(len(d.Rows), p.products...)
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
		p.clearExpression()
	}
	direction, err := p.relation()
	if err != nil {
		return err
	}
	if p.hasVariables() {
		rhs, err := p.signedNumber()
		limit(&row.Lower, &row.Upper, direction, rhs-p.constant)
		return err
	}
	left := p.constant
	if err := p.rightOfConstant(); err != nil {
		return err
	}
	if !p.hasVariables() {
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
