package cpsat

import (
	"slices"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/milp/milp/backends/cpsat/internal/integral"
	"github.com/milp/milp/model"
)

// The numbers of fields in cp_model.proto, by message.
const (
	modelVariables, modelConstraints, modelObjective, modelHint = 2, 3, 4, 6

	variableDomain = 2

	constraintEnforcement, constraintLinear, constraintAllDifferent = 2, 12, 13
	constraintInterval, constraintNoOverlap                         = 19, 20
	constraintMaximum, constraintExactlyOne                         = 27, 29

	// A linear constraint and an expression differ in their third field alone.
	sumVars, sumCoefs, linearDomain, expressionOffset = 1, 2, 3, 3

	objectiveVars, objectiveOffset, objectiveCoefs = 1, 2, 4
	intervalStart, intervalEnd, intervalSize       = 4, 5, 6
	maximumTarget, maximumOf                       = 1, 2
	hintVars, hintValues                           = 1, 2

	// members is the one field of all-different, no-overlap and exactly-one.
	members = 1
)

// encoder writes a CpModelProto. Variables of its own follow the program's.
type encoder struct {
	p                 *integral.Program
	out               message
	vars, constraints int32
}

// encodeModel returns a program that passes its check and is not empty. The offset is
// added to its objective, and the start may be nil.
func encodeModel(p *integral.Program, offset float64, start model.Point) []byte {
	e := &encoder{p: p}
	for j := range p.Lower {
		e.addVar(p.Lower[j], p.Upper[j])
	}
	for j := range p.Lower {
		if lot, isSemi := p.Lots[j]; isSemi {
			e.addLot(int32(j), max(lot[0], p.Lower[j]), min(lot[1], p.Upper[j]))
		}
	}
	for _, row := range p.Rows {
		e.addRow(row)
	}
	for _, set := range p.Sets {
		e.addSet(set)
	}
	for _, g := range p.Different {
		e.addAllDifferent(g)
	}
	for _, g := range p.Disjoint {
		e.addNoOverlap(g)
	}
	for _, g := range p.Maxima {
		e.addMaximum(g)
	}
	e.setObjective(offset)
	if start != nil {
		e.setHint(p.Nearest(start))
	}
	return e.out
}

func (e *encoder) addVar(lower, upper float64) int32 {
	e.out = e.out.nested(modelVariables, message{}.nested(variableDomain, packed(lower, upper)))
	e.vars++
	return e.vars - 1
}

// add adds a constraint that holds where all the literals do, and returns its position.
func (e *encoder) add(kind protowire.Number, body message, literals ...int32) int32 {
	constraint := message{}.nested(kind, body)
	if len(literals) > 0 {
		constraint = constraint.nested(constraintEnforcement, packed(literals...))
	}
	e.out = e.out.nested(modelConstraints, constraint)
	e.constraints++
	return e.constraints - 1
}

func not(literal int32) int32 { return -literal - 1 }

func single(j int32) integral.Sum { return integral.Sum{Index: []int32{j}, Coef: []float64{1}} }

func terms(s integral.Sum) message {
	return message{}.nested(sumVars, packed(s.Index...)).nested(sumCoefs, packed(s.Coef...))
}

func expression(s integral.Sum) message { return terms(s).int(expressionOffset, int64(s.Constant)) }

// linear holds the terms of s to a domain: the ends of some intervals, in order and apart.
func linear(s integral.Sum, domain ...float64) message {
	return terms(s).nested(linearDomain, packed(domain...))
}

func (e *encoder) addRow(row integral.Row) {
	var literals []int32
	if when := row.When; when != nil && when.Is {
		literals = []int32{when.Var}
	} else if when != nil {
		literals = []int32{not(when.Var)}
	}
	least, most := e.p.Range(row.Sum)
	lower, upper := max(row.Lower, least), min(row.Upper, most)
	if lower > upper {
		e.add(constraintLinear, linear(integral.Sum{}, 1, 1), literals...) // 0 = 1
		return
	}
	e.add(constraintLinear, linear(row.Sum, lower, upper), literals...)
}

// addLot says that a variable is 0, or between two bounds.
func (e *encoder) addLot(j int32, lower, upper float64) {
	switch {
	case lower > upper:
		e.add(constraintLinear, linear(single(j), 0, 0))
	case lower > 1:
		e.add(constraintLinear, linear(single(j), 0, 0, lower, upper))
	case upper < -1:
		e.add(constraintLinear, linear(single(j), lower, upper, 0, 0))
	}
}

// addSet chooses one run of as many neighbours as the set's type, and holds the rest at 0.
func (e *encoder) addSet(set model.SOS) {
	if len(set.Vars) <= set.Type {
		return
	}
	runs := make([]int32, len(set.Vars)-set.Type+1)
	for k := range runs {
		runs[k] = e.addVar(0, 1)
	}
	e.add(constraintExactlyOne, message{}.nested(members, packed(runs...)))
	for k, v := range set.Vars {
		var outside []int32
		for _, run := range runs[max(k-set.Type+1, 0):min(k+1, len(runs))] {
			outside = append(outside, not(run))
		}
		e.add(constraintLinear, linear(single(int32(v.Index())), 0, 0), outside...)
	}
}

// affine returns s with at most one variable, as intervals and all-different need.
func (e *encoder) affine(s integral.Sum) integral.Sum {
	if len(s.Index) <= 1 {
		return s
	}
	v := e.addVar(e.p.Range(s))
	difference := integral.Sum{Index: append(slices.Clip(s.Index), v), Coef: append(slices.Clip(s.Coef), -1)}
	e.add(constraintLinear, linear(difference, -s.Constant, -s.Constant))
	return single(v)
}

func (e *encoder) addAllDifferent(g integral.Group) {
	var body message
	for _, sum := range g.Sums {
		body = body.nested(members, expression(e.affine(sum)))
	}
	e.add(constraintAllDifferent, body)
}

func (e *encoder) addNoOverlap(g integral.Group) {
	var intervals []int32
	for i, sum := range g.Sums {
		start := e.affine(sum)
		end := start
		end.Constant += g.Lengths[i]
		body := message{}.nested(intervalStart, expression(start)).nested(intervalEnd, expression(end))
		body = body.nested(intervalSize, expression(integral.Sum{Constant: g.Lengths[i]}))
		intervals = append(intervals, e.add(constraintInterval, body))
	}
	e.add(constraintNoOverlap, message{}.nested(members, packed(intervals...)))
}

func (e *encoder) addMaximum(g integral.Group) {
	body := message{}.nested(maximumTarget, expression(g.Sums[0]))
	for _, sum := range g.Sums[1:] {
		body = body.nested(maximumOf, expression(sum))
	}
	e.add(constraintMaximum, body)
}

func (e *encoder) setObjective(offset float64) {
	sum := e.p.Objective
	objective := message{}.nested(objectiveVars, packed(sum.Index...)).nested(objectiveCoefs, packed(sum.Coef...))
	e.out = e.out.nested(modelObjective, objective.float(objectiveOffset, offset))
}

func (e *encoder) setHint(values []int64) {
	vars := make([]int32, len(values))
	for j := range vars {
		vars[j] = int32(j)
	}
	e.out = e.out.nested(modelHint, message{}.nested(hintVars, packed(vars...)).nested(hintValues, packed(values...)))
}
