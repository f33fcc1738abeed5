package driver

import (
	"context"
	"time"

	"github.com/milp/milp/model"
)

// Option adjusts a solve. Of two that set the same thing, the later counts.
type Option func(*Options)

// Options is what a list of [Option] amounts to. Programs use the functions of the
// same names in package backends. A zero field is unset.
//
// An engine gets Options that were made for its one run, in the units of the model
// that it holds. TimeLimit, Relax, Checking, Confirmers, PartialStart and PerBackend
// have been seen to by then, and are unset.
type Options struct {
	TimeLimit  time.Duration
	Gap        float64
	Threads    int
	Seed       int
	Cutoff     *float64
	Start      model.Point
	Relax      bool
	Tolerance  float64
	Native     map[string]any
	OnLog      func(line string)
	OnProgress func(Progress)
	OnSolution func(model.Point)
	Checking   Checking
	Confirmers []Solver
	// SecondPath asks for a search that shares as little as it can with the usual
	// one, and spends nothing on heuristics.
	SecondPath   bool
	PartialStart map[model.Var]float64
	Priorities   map[model.Var]int
	Tree         *Tree
	// AbsoluteGap lets a search end once its bound is this near its best point.
	AbsoluteGap float64
	// ProverOnly leaves the search of a linear integer model to the prover.
	ProverOnly bool
	// PerBackend holds options that apply to one backend alone, by its name in lower case.
	PerBackend map[string][]Option
}

// Context returns ctx limited by o.TimeLimit, so that many solves can share it.
func (o Options) Context(ctx context.Context) (context.Context, context.CancelFunc) {
	if o.TimeLimit > 0 {
		return context.WithTimeout(ctx, o.TimeLimit)
	}
	return context.WithCancel(ctx)
}

// Progress is the state of a running search. Objective is the solver's own
// figure, and is infinite until it has a point.
type Progress struct {
	Objective, Bound float64
	Nodes            int64
}

// Checking is how much effort goes into checking what a solver claims about an
// integer model.
type Checking int

// The levels of checking.
const (
	// CheckBriefly lets the prover work for an allowance.
	CheckBriefly Checking = iota
	// CheckFully first runs a second search to its end, or to the time limit.
	CheckFully
	// CheckNever takes the solver's word. Points and LP certificates are still checked.
	CheckNever
	// CheckToCertificate runs the prover to its end, and claims only what it proves.
	CheckToCertificate
)
