// Package medium makes random models of 30 to 300 variables, of kinds on which solvers
// err. Each comes with its optimum, which is worked out from its data without a solver.
//
// It uses only what package model offered in every release since 04a2406, so that a
// release can be run on the same models.
package medium

import (
	"math"
	"math/rand/v2"

	"github.com/milp/milp/model"
)

// Case is a model and the truth about it.
type Case struct {
	Model  *model.Model
	Family string
	// Hard says that the model has big Ms, far breakpoints, huge bounds or mixed units.
	Hard bool
	// Status is "optimal", "infeasible" or "unbounded".
	Status string
	// Optimum is in the model's own sense. It is the worst infinity if the model is
	// infeasible, and the best if it is unbounded.
	Optimum float64
}

// A draft is a minimisation, and its least cost.
type draft struct {
	model *model.Model
	least float64
	hard  bool
}

var families = []struct {
	name  string
	build func(dice) draft
}{
	{"fixed-charge", fixedCharge},
	{"facility", facility},
	{"lots-big-m", lotsIn(bigMForm)},
	{"lots-indicator", lotsIn(indicatorForm)},
	{"lots-sos1", lotsIn(setForm)},
	{"lots-semi", lotsIn(semiForm)},
	{"schedule-pairs", scheduleByPairs},
	{"schedule-slots", scheduleBySlots},
	{"piecewise", piecewise},
	{"near-ties", nearTies},
	{"mixed-units", mixedUnits},
	{"wide-batches", wideBatches},
	{"wide-planted", widePlanted},
	{"open-sets", openSets},
}

// Families returns the names of the families.
func Families() []string {
	names := make([]string, len(families))
	for k, family := range families {
		names[k] = family.name
	}
	return names
}

// FamilyOf returns the name of a seed's family. Seeds take the families in turn.
func FamilyOf(seed uint64) string { return families[seed%uint64(len(families))].name }

// Generate returns the case that a seed stands for, which is the same on every call.
func Generate(seed uint64) Case {
	family := families[seed%uint64(len(families))]
	d := dice{rand.New(rand.NewPCG(seed, 0))}
	made := family.build(d)
	c := Case{Model: made.model, Family: family.name, Hard: made.hard, Status: "optimal", Optimum: made.least}
	switch {
	case math.IsInf(made.least, 1):
		c.Status = "infeasible"
	case math.IsInf(made.least, -1):
		c.Status = "unbounded"
	}
	if d.oneIn(3) {
		revenue := float64(d.between(0, 500))
		c.Model.Maximize(c.Model.Objective().Times(-1).PlusConst(revenue))
		c.Optimum = revenue - made.least
	}
	return c
}

// Claim is what a solve said about a case.
type Claim struct {
	Status string
	// Point is nil if no solution was found, and Objective is then ignored.
	Point            model.Point
	Objective, Bound float64
}

// Falsehood says what is false about a claim, or returns "" if nothing is.
func (c Case) Falsehood(claim Claim) string {
	sign := 1.0
	if c.Model.Arrays().Maximize {
		sign = -1
	}
	least := sign * c.Optimum
	slack := 3e-6
	if c.Status == "optimal" {
		slack *= max(1, math.Abs(least))
	}
	decided := claim.Status == "optimal" || claim.Status == "infeasible" || claim.Status == "unbounded"
	hasPoint := claim.Point != nil
	switch {
	case decided && claim.Status != c.Status:
		return "the model is " + c.Status
	case sign*claim.Bound > least+slack:
		return "the bound excludes the optimum"
	case hasPoint && c.Model.Check(claim.Point, 2e-6) != nil:
		return "the point is not feasible"
	case claim.Status == "optimal" && !(sign*claim.Objective <= least+slack):
		return "there is a better point"
	case hasPoint && sign*claim.Objective < least-slack:
		return "no point is that good"
	}
	return ""
}
