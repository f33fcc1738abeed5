package formulations

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/certificate/certfile"
	"github.com/milp/milp/internal/tolerance"
)

// Verify checks a certificate against an instance, with no solver, and returns what it
// proves. It takes [Result].Certificate, or one piece without a label that is about the
// model of the first formulation. The error about a certificate that is damaged,
// incomplete or meant for something else wraps [certificate.ErrInvalid].
//
// The models are built anew from the instance, and the solution is evaluated. Lazy cuts
// count as part of a model that has a separator; the result counts them as "cuts", and has
// a note. The result's Method is "verify".
func (p *Problem[I, S]) Verify(ctx context.Context, in I, pieces []certfile.Piece) (*Result[S], error) {
	began := time.Now()
	v, err := p.newVerifier(ctx, in, pieces)
	if err != nil {
		return nil, err
	}
	for k, piece := range pieces {
		err := v.check(ctx, piece)
		if err != nil && len(pieces) > 1 {
			err = fmt.Errorf("piece %d of %d: %w", k+1, len(pieces), err)
		}
		if err != nil {
			return nil, err
		}
	}
	bound, err := v.bound(ctx)
	if err != nil {
		return nil, err
	}
	r := v.result(bound)
	r.Seconds = math.Round(time.Since(began).Seconds()*1e4) / 1e4
	return r, nil
}

// verifier is the state of one call of Verify. Its objectives and bounds are times sign,
// so that less is better.
type verifier[I, S any] struct {
	problem     *Problem[I, S]
	formulation *Formulation[I, S]
	in          I
	goal        Goal
	sign        float64
	claim       label
	// names lists every piece of the instance, once that has been needed.
	names []string

	best  *S
	value float64
	// whole is the bound from the instance's one model, or nil, and bounds has those of pieces.
	whole  *float64
	bounds map[string]float64
	// scale is the largest of the programs'.
	scale     float64
	cuts      int
	unbounded bool
}

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", certificate.ErrInvalid, fmt.Sprintf(format, args...))
}

func labelOf(piece certfile.Piece) (l label, err error) {
	if piece.Label != "" && json.Unmarshal([]byte(piece.Label), &l) != nil {
		return l, invalid("it has the label %.40q, which no problem writes", piece.Label)
	}
	return l, nil
}

func (p *Problem[I, S]) newVerifier(ctx context.Context, in I, pieces []certfile.Piece) (*verifier[I, S], error) {
	if p.Evaluate == nil || len(p.Formulations) == 0 {
		return nil, fmt.Errorf("the problem %s needs Evaluate and a formulation", p.Name)
	}
	if len(pieces) == 0 {
		return nil, invalid("it is empty")
	}
	claim, err := labelOf(pieces[0])
	if err != nil {
		return nil, err
	}
	f, err := p.Formulation(cmp.Or(claim.Formulation, p.Formulations[0].Name))
	switch {
	case claim.Problem != "" && claim.Problem != p.Name:
		return nil, invalid("it is for the problem %.40q, not %q", claim.Problem, p.Name)
	case err != nil:
		return nil, invalid("%s has no formulation %.40q", p.Name, claim.Formulation)
	case f.Heuristic:
		return nil, invalid("the formulation %s gives no bound", f.Name)
	case claim.Gap < 0:
		return nil, invalid("it has the gap %v", claim.Gap)
	}
	goal, _, err := p.goal(ctx, in, f.Name)
	if err != nil {
		return nil, err
	}
	v := &verifier[I, S]{
		problem: p, formulation: f, in: in, goal: goal, sign: goal.sign(), claim: claim,
		value: math.Inf(1), bounds: map[string]float64{},
	}
	if claim.Solution == nil {
		return v, nil
	}
	var solution S
	if err := json.Unmarshal(claim.Solution, &solution); err != nil {
		return nil, invalid("its solution cannot be read: %v", err)
	}
	return v, v.offer(solution)
}

func (v *verifier[I, S]) offer(s S) error {
	evaluate := v.problem.Evaluate
	if v.formulation.Objective != nil {
		evaluate = v.formulation.Objective
	}
	value, err := evaluate(v.in, s)
	if err != nil {
		return invalid("its solution is none of this instance: %v", err)
	}
	if v.sign*value < v.value {
		v.best, v.value = &s, v.sign*value
	}
	return nil
}

// limit returns a cutoff or bound of a label, where none means no limit.
func (v *verifier[I, S]) limit(x *float64) float64 {
	if x == nil {
		return math.Inf(1)
	}
	return v.sign * *x
}

func (v *verifier[I, S]) build(ctx context.Context, l label) (*Program[S], error) {
	f := v.formulation
	if l.Piece == nil {
		return f.build(ctx, v.in)
	}
	if f.BuildPiece == nil || f.Pieces == nil {
		return nil, invalid("the formulation %s has no pieces", f.Name)
	}
	if v.names == nil {
		names, err := f.Pieces(ctx, v.in, v.sign*math.Inf(1))
		if err != nil {
			return nil, err
		}
		v.names = names
	}
	if !slices.Contains(v.names, *l.Piece) {
		return nil, invalid("this instance has no piece %.40q", *l.Piece)
	}
	return f.usable(f.BuildPiece(ctx, v.in, Piece{Name: *l.Piece, Cutoff: v.sign * v.limit(l.Cutoff)}))
}

// check records what one piece proves.
func (v *verifier[I, S]) check(ctx context.Context, piece certfile.Piece) error {
	l, err := labelOf(piece)
	if err != nil {
		return err
	}
	program, err := v.build(ctx, l)
	if err != nil {
		return err
	}
	if err := program.fits(v.goal); err != nil {
		return fmt.Errorf("the formulation %s %w", v.formulation.Name, err)
	}
	verdict, err := piece.Check(ctx, program.Model)
	if err != nil {
		return err
	}
	if verdict.Assumed > 0 && !hasSeparator(program.Lazy) {
		return invalid("it assumes lazy cuts, and the model has no separator")
	}
	if point := piece.Certificate.Point; point != nil {
		solution, err := program.Decode(point[:program.Model.NumVars()])
		if err != nil {
			return invalid("its point is no solution of the problem: %v", err)
		}
		if err := v.offer(solution); err != nil {
			return err
		}
	}

	scale := cmp.Or(program.Scale, 1)
	bound := v.sign * verdict.Bound * scale
	switch {
	case verdict.Infeasible:
		bound = math.Inf(1)
	case math.IsInf(bound, 0):
		bound = math.Inf(-1)
	}
	if l.Piece == nil {
		v.whole = &bound
	} else {
		v.bounds[*l.Piece] = min(bound, v.limit(l.Cutoff))
	}
	v.scale = max(v.scale, scale)
	v.cuts += verdict.Assumed
	v.unbounded = v.unbounded || verdict.Unbounded
	return nil
}

// bound returns what the pieces prove together.
func (v *verifier[I, S]) bound(ctx context.Context) (float64, error) {
	if v.unbounded {
		return math.Inf(-1), nil
	}
	bound := v.limit(v.claim.Bound)
	switch {
	case v.whole != nil && v.cuts == 0:
		bound = *v.whole
	case v.whole != nil:
		bound = min(bound, *v.whole)
	default:
		names, err := v.formulation.Pieces(ctx, v.in, v.sign*bound)
		if err != nil {
			return 0, err
		}
		for _, name := range names {
			ofPiece, present := v.bounds[name]
			if !present {
				return 0, invalid("it lacks the piece %q", name)
			}
			bound = min(bound, ofPiece)
		}
	}
	switch {
	case math.IsInf(bound, -1):
		return 0, invalid("it proves no bound")
	case bound > v.value+v.slack():
		return 0, invalid("its solution of %v beats its own bound of %v", v.sign*v.value, v.sign*bound)
	}
	return min(v.goal.rounded(bound), v.value), nil
}

// slack is the distance from the best objective that counts as none.
func (v *verifier[I, S]) slack() float64 { return agreement(v.value, v.scale) }

func (v *verifier[I, S]) result(bound float64) *Result[S] {
	r := &Result[S]{Solution: v.best, Summary: Summary{
		Method: "verify", Formulation: v.formulation.Name, Stop: backends.StopDone, Proof: backends.ProofCertificate,
		Objective: finiteOrNil(v.sign * v.value), Bound: finiteOrNil(v.sign * bound), Maximize: v.goal.Maximize,
	}}
	asked := tolerance.Target{Relative: v.claim.Gap}.Asked(v.value)
	switch {
	case v.unbounded:
		r.Status, r.Solution, r.Objective = backends.Unbounded, nil, nil
	case math.IsInf(bound, 1):
		r.Status = backends.Infeasible
	case v.best == nil:
		r.Status, r.Proof = backends.Unknown, ""
	case v.value-bound <= v.slack():
		r.Status = backends.Optimal
	case v.value-bound <= v.slack()+asked:
		r.Status, r.Gap = backends.Optimal, v.claim.Gap
	default:
		r.Status, r.Proof = backends.Feasible, ""
	}
	if v.formulation.Caveat != "" {
		r.Notes = append(r.Notes, v.formulation.Caveat)
	}
	if v.cuts > 0 {
		r.Counts = map[string]int64{"cuts": int64(v.cuts)}
		r.Notes = append(r.Notes, "the certificate's lazy cuts are taken as part of the model, and are not themselves proved")
	}
	return r
}
