package backends

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/milp/milp/model"
)

// Level is one of several ranked objectives.
type Level struct {
	Objective model.Linear
	Maximize  bool
	// Allowance is how much of this level's optimum the later levels may give up.
	Allowance float64
}

// LexResult is the outcome of [Lexicographic]. Its status is Optimal only if
// every level is proved; its Objective is that of the model, not of a level.
type LexResult struct {
	*Result
	// Levels holds the levels' values at Point, or is nil without one.
	Levels []float64
	// Bounds holds each level's bound, given the optima of the levels before it.
	// It ends with the first level that is not proved.
	Bounds []float64
}

// Lexicographic optimises each level in turn, holding the earlier ones at their
// optima. It ignores the model's own objective and leaves the model unchanged.
// One time limit covers all levels.
func Lexicographic(ctx context.Context, solver Solver, m *model.Model, levels []Level, options ...Option) (*LexResult, error) {
	began, o := time.Now(), Collect(options...)
	if len(levels) == 0 || o.Cutoff != nil {
		return nil, fmt.Errorf("%w: a lexicographic solve needs at least one level, and takes no cutoff", ErrOption)
	}
	ctx, cancel := o.Context(ctx)
	defer cancel()
	work := m.Clone()
	session := Open(solver, work)
	defer session.Close()

	var last *Result
	var best model.Point
	var bounds []float64
	var warnings []Warning
	var nodes int64
	proof := ProofCertificate
	for i, level := range levels {
		objective := model.AsExpr(level.Objective)
		if level.Maximize {
			work.Maximize(objective)
		} else {
			work.Minimize(objective)
		}
		if best != nil {
			options = append(slices.Clip(options), Start(best), PartialStart(nil))
		}
		var err error
		last, err = session.Solve(ctx, options...)
		if err != nil {
			return nil, fmt.Errorf("level %d: %w", i+1, err)
		}
		if last.HasSolution() {
			best = last.Point
		}
		bounds = append(bounds, last.Bound)
		warnings = append(warnings, last.Diagnostics...)
		nodes += last.Nodes
		proof = weaker(proof, last.Proof)
		if last.Status != Optimal {
			break
		}
		// The margin keeps rounding from cutting off the point just found.
		room := level.Allowance + 1e-12*math.Abs(last.Objective)
		if level.Maximize {
			work.Add("level", objective.GE(last.Objective-room), i+1)
		} else {
			work.Add("level", objective.LE(last.Objective+room), i+1)
		}
	}

	r := &LexResult{Result: NewResult(m, best), Bounds: bounds}
	if last.Status != Unknown && (last.Status != Infeasible || best == nil) {
		r.Status, r.Proof = last.Status, proof
	}
	r.Stop, r.Backend, r.Nodes, r.Elapsed = last.Stop, last.Backend, nodes, time.Since(began)
	r.Warn(warnings...)
	if best != nil {
		for _, level := range levels {
			r.Levels = append(r.Levels, best.Value(level.Objective))
		}
	}
	return r, nil
}
