package nl

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

func (p *parser) segment() {
	switch key := p.nextKey(); key {
	case 'C', 'J':
		p.rowPart(key)
	case 'O', 'G':
		p.objectivePart(key)
	case 'V':
		p.definedVariable()
	case 'r':
		p.once("r")
		for i := range p.rows {
			p.rows[i].lower, p.rows[i].upper = p.interval()
		}
	case 'b':
		p.once("b")
		p.bounds()
	case 'S':
		p.suffix()
	case 'x', 'd', 'k': // a start, its duals, and the lengths of the columns
		p.skipLines(p.count())
	case 'F':
		p.fail(errors.New("imported functions are not supported"))
	case 'L':
		p.fail(errors.New("logical constraints are not supported in .nl files"))
	default:
		p.fail(fmt.Errorf("no segment starts with %q", key))
	}
}

func (p *parser) once(segment string) {
	if p.seen[segment] {
		p.fail(fmt.Errorf("a second %s segment", segment))
	}
	p.seen[segment] = true
}

// rowPart reads the nonlinear part of a constraint, C, or its linear part, J.
func (p *parser) rowPart(key byte) {
	i := p.index(len(p.rows))
	p.once(fmt.Sprintf("%c%d", key, i))
	part := p.part(key == 'J')
	if p.err == nil {
		p.rows[i].body = p.rows[i].body.Plus(part)
	}
}

// objectivePart reads the nonlinear part of an objective, O, or its linear part, G.
func (p *parser) objectivePart(key byte) {
	i := p.index(p.objectives)
	p.once(fmt.Sprintf("%c%d", key, i))
	if key == 'O' && i == 0 {
		p.maximize = p.index(2) == 1
	}
	part := p.part(key == 'G')
	if i == 0 {
		p.objective = p.objective.Plus(part)
	}
}

func (p *parser) part(isLinear bool) model.Quad {
	if !isLinear {
		return p.expression(0)
	}
	n := p.count()
	p.terms += n
	return p.linearTerms(n)
}

func (p *parser) linearTerms(n int) (sum model.Quad) {
	for range n {
		p.nextLine()
		v := p.variable()
		sum = sum.Plus(v.Times(p.number()))
	}
	return sum
}

// definedVariable reads an expression that later ones refer to by a number.
func (p *parser) definedVariable() {
	j := p.index(math.MaxInt32)
	p.once(fmt.Sprint("V", j))
	if j < p.vars {
		p.fail(fmt.Errorf("segment V%d defines one of the model's own variables", j))
	}
	linear := p.linearTerms(p.count())
	p.defined[j] = modeltext.Merged(linear.Plus(p.expression(0)))
}

func (p *parser) interval() (lower, upper float64) {
	const (
		between = iota
		atMost
		atLeast
		free
		equal
		complementary
	)
	p.nextLine()
	lower, upper = -model.Inf, model.Inf
	switch p.index(complementary + 1) {
	case between:
		lower, upper = p.number(), p.number()
	case atMost:
		upper = p.number()
	case atLeast:
		lower = p.number()
	case free:
	case equal:
		lower = p.number()
		upper = lower
	case complementary:
		p.fail(errors.New("complementarity constraints are not supported"))
	}
	return modeltext.Bound(lower), modeltext.Bound(upper)
}

func (p *parser) bounds() {
	for j := range p.vars {
		v := p.model.Var(j)
		lower, upper := p.interval()
		ownLower, ownUpper := p.model.Bounds(v)
		p.model.SetBounds(v, max(lower, ownLower), min(upper, ownUpper))
	}
}

func (p *parser) suffix() {
	const kinds, ofVariables = 4, 0
	kind := p.index(math.MaxInt32) % kinds
	n, name := p.count(), p.word()
	if kind != ofVariables {
		p.skipLines(n)
		return
	}
	values := map[int]float64{}
	for range n {
		p.nextLine()
		j := p.index(p.vars)
		values[j] = p.number()
	}
	p.suffixes[name] = values
}

// addSets makes a set of the variables that share a sosno: of type 1 if that is
// positive, and of type 2 if it is negative. Their ref values order them.
func (p *parser) addSets() {
	members := map[float64][]int{}
	for j := range p.vars {
		if number := p.suffixes["sosno"][j]; number != 0 {
			members[number] = append(members[number], j)
		}
	}
	for _, number := range slices.Sorted(maps.Keys(members)) {
		s := model.SOS{Name: fmt.Sprint("sos", number), Type: 1}
		for _, j := range members[number] {
			s.Vars = append(s.Vars, p.model.Var(j))
			s.Weights = append(s.Weights, p.suffixes["ref"][j])
		}
		if number < 0 {
			s.Type = 2
		} else {
			s.Weights = nil // order means nothing in type 1, so its weights may repeat
		}
		p.model.AddSOS(s)
	}
}
