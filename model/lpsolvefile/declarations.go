package lpsolvefile

import (
	"fmt"
	"strings"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

var sections = map[string]string{
	"int": "int", "integer": "int", "bin": "bin", "binary": "bin", "free": "free",
	"sec": "sec", "semi": "sec", "semis": "sec", "semi-continuous": "sec", "sin": "sin",
	"sos": "sos", "sets": "sos", "sos1": "sos1", "sos2": "sos2",
}

// section returns the declaration that starts here, if any. A keyword that is
// followed by a sign or a relation is a variable.
func (p *parser) section() string {
	if after := skipSpace(p.rest); p.kind != nameToken || len(after) > 0 && strings.IndexByte("+-<=>", after[0]) >= 0 {
		return ""
	}
	return sections[strings.ToLower(string(p.text))]
}

func (p *parser) declaration(section string) error {
	p.next()
	if number, ok := strings.CutPrefix(section, "sos"); ok {
		p.setType = map[string]int{"1": 1, "2": 2}[number]
		return p.set()
	}
	for p.setType = noSets; !p.is(';'); p.next() {
		switch {
		case p.kind == nameToken:
			p.declare(section)
		case !p.is(','):
			return p.expected("a variable or a semicolon")
		}
	}
	return nil
}

func (p *parser) declare(section string) {
	j := p.draft.ColumnNames.Find(p.text)
	if j < 0 {
		p.warn.Warnf(p.in.Line(), "%s is declared, but is in no row or bound, so it is left out, as lp_solve does", p.text)
		return
	}
	c := &p.draft.Columns[j]
	if section == "bin" || section == "free" {
		lower, upper := 0.0, 1.0
		if section == "free" {
			lower, upper = -model.Inf, model.Inf
		}
		if c.LowerSet && c.Lower != lower || c.UpperSet && c.Upper != upper {
			p.warn.Warnf(p.in.Line(), "%s replaces the bounds that %s had, as in lp_solve", section, p.text)
		}
		c.Lower = lower
		c.Upper = upper
		c.LowerSet = true
		c.UpperSet = true
	}
	c.Kind = modeltext.KindOf(
		c.Kind.IsInteger() || section == "int" || section == "bin" || section == "sin",
		c.Kind.IsSemi() || section == "sec" || section == "sin")
}

// set reads "[name:] x[:weight], y[:weight] [<= type[:priority]];".
func (p *parser) set() error {
	d := &p.draft
	s := modeltext.Set{Name: fmt.Sprint("SOS", len(d.Sets)+1), Type: p.setType, Line: p.in.Line()}
	for first := true; p.kind == nameToken || p.kind == labelToken; first = false {
		name, labelled, weight := string(p.text), p.kind == labelToken, float64(len(s.Columns)+1)
		p.next()
		if labelled && first && p.kind != numberToken && p.kind != signToken {
			s.Name = name
			if p.is(':') {
				p.next()
			}
			continue
		}
		if labelled {
			for weight = 1; p.kind == signToken; p.next() {
				weight *= p.value
			}
			if p.kind != numberToken {
				return p.expected("the weight of " + textin.Quote(name))
			}
			weight *= p.value
			p.next()
		}
		j, _ := d.Column([]byte(name), s.Line)
		s.Columns = append(s.Columns, j)
		s.Weights = append(s.Weights, weight)
		if p.is(',') {
			p.next()
		}
	}
	if p.kind == relationToken && p.value < 0 {
		p.next()
		if p.kind != numberToken || p.value != 1 && p.value != 2 || s.Type != 0 && p.value != float64(s.Type) {
			return fmt.Errorf("the type of set %s is %s; only 1 and 2 are supported, and in sos1 or sos2 only that one", s.Name, textin.Quote(p.text))
		}
		s.Type = int(p.value)
		p.next()
		if p.is(':') {
			p.next()
			if p.kind != numberToken {
				return p.expected("the set's priority")
			}
			p.next()
		}
	}
	if !p.is(';') {
		return p.expected("a member of the set, or a semicolon; rows and bounds come before the sets")
	}
	if s.Type == 0 {
		return fmt.Errorf("set %s has no type: end it with <= 1 or <= 2", s.Name)
	}
	d.Sets = append(d.Sets, s)
	return nil
}
