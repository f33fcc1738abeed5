package formulations

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/certificate/certfile"
)

// Piece names one of the models of a formulation that is solved in several.
type Piece struct {
	// Name is one of those that [Formulation].Pieces returns.
	Name string
	// Cutoff says that the model has every solution of its part that beats this objective.
	// It is the worst infinity if the model has them all.
	Cutoff float64
}

// label is the JSON that a piece of a certificate has for its label. The fields from
// Problem on are about the whole proof, and only the first piece has them.
type label struct {
	Piece  *string  `json:"piece,omitempty"`
	Cutoff *float64 `json:"cutoff,omitempty"`

	Problem     string  `json:"problem,omitempty"`
	Formulation string  `json:"formulation,omitempty"`
	Gap         float64 `json:"gap,omitempty"`
	// Bound is the most that is claimed, since lazy cuts may remove solutions beyond it.
	Bound *float64 `json:"bound,omitempty"`
	// Solution is left out if a piece has the best one as its point.
	Solution json.RawMessage `json:"solution,omitempty"`
}

// evidence is the certificate of one solve.
type evidence struct {
	piece *Piece
	file  certfile.Piece
	// bound is what it proves, and value is that of its point or NaN. Both are times sign.
	bound, value float64
}

// keep stores a solve's certificate, unless an earlier one proves more of the same piece.
func (r *Run[S]) keep(p *Program[S], res *backends.Result, bound, value float64) {
	c := res.Certificate()
	if !r.asked.KeepCertificate || c == nil || c.Tree == nil && c.Ray == nil {
		return
	}
	kept := evidence{p.Piece, certfile.NewPiece("", p.Model, c), r.sign * bound, r.sign * value}
	if c.Point == nil {
		kept.value = math.NaN()
	}
	name := ""
	if p.Piece != nil {
		name = p.Piece.Name
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if earlier, present := r.evidence[name]; !present || kept.bound >= earlier.bound {
		r.evidence[name] = kept
	}
}

// searchUnproved offers the solutions of a formulation's own search, which is better at
// finding them than its one model, and takes none of its bounds. It has half of the time.
func (p *Problem[I, S]) searchUnproved(ctx context.Context, in I, run *Run[S]) error {
	o := run.Options
	o.KeepCertificate, o.Checking = false, backends.CheckNever
	o.TimeLimit /= 2
	if !run.threadsAsked {
		o.Threads = 0
	}
	o.OnGoal, o.OnProgress = nil, nil
	o.OnSolution = func(solution any, method string) { run.As(method).Offer(solution.(S)) }
	_, err := p.Solve(ctx, in, o)
	return err
}

// certificateOf puts together what a finished run has kept, and verifies it as its reader will.
func (p *Problem[I, S]) certificateOf(ctx context.Context, in I, run *Run[S]) ([]certfile.Piece, error) {
	if len(run.evidence) == 0 {
		return nil, errors.New("no model's bound was certified")
	}
	whole := label{
		Problem: p.Name, Formulation: run.Options.Formulation, Gap: run.Options.Gap,
		Bound: finiteOrNil(run.sign * min(run.bound, run.sign*run.Cutoff())),
	}
	hasBest := func(e evidence) bool { return e.value <= run.value+agreement(run.value, 0)/10 }
	if run.best != nil && !run.unbounded && !slices.ContainsFunc(slices.Collect(maps.Values(run.evidence)), hasBest) {
		solution, err := json.Marshal(run.best)
		if err != nil {
			return nil, err
		}
		whole.Solution = solution
	}

	var pieces []certfile.Piece
	for _, name := range slices.Sorted(maps.Keys(run.evidence)) {
		kept, l := run.evidence[name], label{}
		if len(pieces) == 0 {
			l = whole
		}
		if kept.piece != nil {
			l.Piece, l.Cutoff = &name, finiteOrNil(kept.piece.Cutoff)
		}
		text, err := json.Marshal(l)
		if err != nil {
			return nil, err
		}
		kept.file.Label = string(text)
		pieces = append(pieces, kept.file)
	}
	if _, err := p.Verify(ctx, in, pieces); err != nil {
		return nil, fmt.Errorf("what was kept does not verify: %w", err)
	}
	return pieces, nil
}

func finiteOrNil(x float64) *float64 {
	if math.IsInf(x, 0) {
		return nil
	}
	if x == 0 {
		x = 0 // not -0
	}
	return &x
}

// agreement returns how near a program's bound must be to an objective to prove it. It is
// a little over the solvers' 1e-6, as the evaluator rounds differently.
func agreement(objective, scale float64) float64 { return 1.2e-6 * max(scale, math.Abs(objective)) }
