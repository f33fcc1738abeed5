package nl

import (
	"errors"
	"fmt"

	"github.com/milp/milp/model"
)

// header holds the counts, of the file's first ten lines, that are needed later.
type header struct {
	vars, objectives, promisedTerms int
}

// readHeader also adds the variables, whose kinds follow from their order. First come
// those that are nonlinear in both constraints and objectives, then in constraints
// alone, and then in objectives alone; each group ends with its integers. The linear
// variables follow, and end with the binaries and then the other integers.
func (p *parser) readHeader() {
	if p.nextKey() != 'g' {
		p.fail(errors.New("this is not an .nl file in text form, which starts with g"))
	}
	p.nextLine()
	p.vars = p.count()
	p.rows = make([]row, p.count())
	p.objectives = p.count()
	p.skipLines(2)

	p.nextLine()
	inRows, inObjectives, inBoth := p.count(), p.count(), p.count()
	p.skipLines(1)

	p.nextLine()
	binaries, integers := p.count(), p.count()
	integersInBoth, integersInRows, integersInObjectives := p.count(), p.count(), p.count()

	p.nextLine()
	p.promisedTerms = p.count() + p.count()
	p.skipLines(2)

	nonlinear := max(inRows, inObjectives)
	for _, group := range []struct {
		size, binaries, integers int
	}{
		{inBoth, 0, integersInBoth},
		{inRows - inBoth, 0, integersInRows},
		{nonlinear - inRows, 0, integersInObjectives},
		{p.vars - nonlinear, binaries, integers},
	} {
		continuous := group.size - group.binaries - group.integers
		if continuous < 0 {
			p.fail(errors.New("the header's counts of variables do not add up"))
		}
		p.addVars(continuous, model.Continuous, -model.Inf, model.Inf)
		p.addVars(group.binaries, model.Integer, 0, 1)
		p.addVars(group.integers, model.Integer, -model.Inf, model.Inf)
	}
}

func (p *parser) skipLines(n int) {
	for range n {
		p.nextLine()
	}
}

func (p *parser) addVars(n int, kind model.Kind, lower, upper float64) {
	for range n {
		p.model.NewVar(fmt.Sprint("v", p.model.NumVars()), kind, lower, upper)
	}
}
