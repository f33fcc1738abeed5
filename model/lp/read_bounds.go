package lp

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model/internal/modeltext"
)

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
	if p.listed() != nil {
		return fmt.Errorf("%s is a list of variables, but a bound is for one", textin.Quote(p.text))
	}
	line := p.in.Line()
	j := p.column()
	c := &p.draft.Columns[j]
	c.Line = int32(line)
	set := func(direction, value float64) {
		limit(&c.Lower, &c.Upper, direction, value)
		c.LowerSet, c.UpperSet = c.LowerSet || direction >= 0, c.UpperSet || direction <= 0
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
		if p.byORTools && !c.LowerSet {
			p.warn.Warnf(line, "OR-Tools wrote this file, and leaves out a lower bound only if there is none, so %s has none; solvers take 0", p.draft.ColumnNames.Name(j))
			set(1, math.Inf(-1))
		}
		return err
	case hasLeft:
		return nil
	case p.kind == nameToken && bytes.EqualFold(p.text, []byte("free")):
		switch name, bounded := p.draft.ColumnNames.Name(j), c.Upper < math.Inf(1); {
		case bounded && p.likeCBC && !c.LowerSet:
			p.warn.Warnf(line, "%s keeps its upper bound, since this is how CBC writes one without a lower bound; other solvers drop it", name)
		case bounded:
			p.warn.Warnf(line, "free takes away the upper bound that %s had; to keep it, write -inf <= before the name", name)
			set(-1, math.Inf(1))
		}
		set(1, math.Inf(-1))
		p.next()
		return nil
	}
	return p.expected("<=, >=, = or free")
}

// listed splits a new name at its commas and semicolons, if it starts or ends with
// one or a piece is a variable. Both marks are legal in names, as in x(1,2).
func (p *parser) listed() [][]byte {
	if !bytes.ContainsAny(p.text, ",;") || p.draft.ColumnNames.Find(p.text) >= 0 {
		return nil
	}
	var pieces [][]byte
	depth, from := 0, 0
	for i, c := range p.text {
		switch {
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case depth == 0 && (c == ',' || c == ';'):
			pieces = append(pieces, p.text[from:i])
			from = i + 1
		}
	}
	pieces = append(pieces, p.text[from:])
	if slices.ContainsFunc(pieces, func(name []byte) bool { return len(name) == 0 || p.draft.ColumnNames.Find(name) >= 0 }) {
		return pieces
	}
	return nil
}

func (p *parser) declare(section string) error {
	if p.kind != nameToken {
		return p.expected("a variable")
	}
	names := p.listed()
	if names == nil {
		names = [][]byte{p.text}
	} else {
		p.warn.Warnf(p.in.Line(), "%s is read as part of a list; other solvers take a comma or semicolon for part of a name, so use spaces", textin.Quote(p.text))
	}
	for _, name := range names {
		if len(name) == 0 {
			continue
		}
		j := p.draft.ColumnNames.Find(name)
		if j < 0 {
			p.warn.Warnf(p.in.Line(), "%s is declared, but is in no row or bound", name)
			j, _ = p.draft.Column(name, p.in.Line())
		}
		c := &p.draft.Columns[j]
		c.Kind = modeltext.KindOf(c.Kind.IsInteger() || section != "semi", c.Kind.IsSemi() || section == "semi")
		if section == "binary" {
			p.binaries = append(p.binaries, j)
		}
	}
	p.next()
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
		s.Columns = append(s.Columns, j)
		s.Weights = append(s.Weights, weight)
		return err
	}
	kind := name
	if p.kind == labelToken {
		kind = string(p.text)
		p.next()
	} else {
		name = fmt.Sprint("sos", len(d.Sets))
	}
	kind = strings.ToUpper(kind)
	if kind != "S1" && kind != "S2" || string(p.text) != ":" {
		return p.expected("S1:: or S2::")
	}
	p.next()
	d.Sets = append(d.Sets, modeltext.Set{Name: name, Type: int(kind[1] - '0'), Line: line})
	return nil
}
