package backends

import (
	"context"
	"fmt"
	"time"

	"github.com/milp/milp/backends/internal/lower"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/backends/internal/prove"
	"github.com/milp/milp/backends/internal/verify"
	"github.com/milp/milp/model"
)

// Prove is the second half of [Solve]. It builds a branch-and-bound tree over the solver's
// LPs, and has package certificate check that against m. It returns the claim with the proof
// [ProofCertificate], or corrected with a warning, or as it is if the prover gives up. The
// claim is not changed.
//
// By default the prover looks only at a solver's claim, and for a limited amount of work.
// With [Certify] it takes any result, such as one from [NewResult] for a solution found
// elsewhere, or one with no solution, and searches on from there to the end.
func Prove(ctx context.Context, solver Solver, m *model.Model, claim *Result, options ...Option) (*Result, error) {
	began := time.Now()
	o := optionsOn(solver, Collect(options...))
	solver, err := memberNamed(solver, m, claim.Backend)
	if err != nil {
		return nil, err
	}
	o = optionsOn(solver, o)
	o.Checking, o.ProverOnly = checkingFor(m, o)
	ctx, cancel := o.Context(ctx)
	defer cancel()
	if !needsProof(ctx, m, claim, o) {
		return claim, nil
	}
	if err := validate(o); err != nil {
		return nil, err
	}

	p := &proving{m: m, claim: claim, o: o, listeners: listenersOf(m, o), lps: &lpSource{solver: solver}}
	defer p.lps.close()
	if err := p.prepare(ctx); err != nil {
		return nil, err
	}
	r := p.run(ctx)
	if r.Backend == "" {
		r.Backend = p.lps.solver.Name()
	}
	r.Choice = claim.Choice
	r.Elapsed = claim.Elapsed + time.Since(began)
	return r, nil
}

func needsProof(ctx context.Context, m *model.Model, claim *Result, o Options) bool {
	switch {
	case o.Relax || o.Checking == CheckNever || claim.Proof == ProofCertificate || claim.Status == Unbounded:
		return false
	case o.Checking == CheckToCertificate:
		return true
	case claim.Stop == StopTimeLimit:
		_, limited := ctx.Deadline()
		return limited && ctx.Err() == nil && needsTree(m, o) && hasHardNumbers(m)
	}
	// An LP's duals have been before the prover already.
	return claim.claims() && !claim.HasDuals() && !claim.HasFarkas()
}

// proving is the state of one call of [Prove].
type proving struct {
	m         *model.Model
	claim     *Result
	o         Options
	listeners listeners
	lps       *lpSource
	judge     *verify.Judge
}

// prepare makes a judge that knows the claim's solution, and nothing else of it.
func (p *proving) prepare(ctx context.Context) error {
	if err := p.m.Err(); err != nil {
		return err
	}
	reference, extend, err := lower.ExpandLogic(p.m, nil)
	if err != nil {
		return err
	}
	p.judge = verify.New(verify.Question{
		User: p.m, Reference: reference, Cutoff: cutoffOf(p.m, p.o), Target: targetOf(p.o),
		SolveLP: p.lps.solve, NewLP: p.lps.newLP, Threads: threadsOf(p.o), Priorities: p.o.Priorities,
	})
	p.judge.Lazy = p.listeners.lazy(p.judge)
	p.judge.Nodes, p.judge.Iterations = p.claim.Nodes, p.claim.Iterations
	if !p.claim.HasSolution() {
		return nil
	}
	if len(p.claim.Point) != p.m.NumVars() {
		return fmt.Errorf("%w: the solution has %d values for %d variables", model.ErrViolated, len(p.claim.Point), p.m.NumVars())
	}
	point := extend(p.claim.Point)
	if !p.o.ProverOnly {
		_, err = p.judge.Offer(ctx, point)
		return err
	}
	// It is only a start, which no search has seen.
	if p.judge.Admits(point) {
		_, _ = p.judge.Offer(ctx, point)
	}
	return nil
}

func (p *proving) run(ctx context.Context) *Result {
	toTheEnd := p.o.Checking == CheckToCertificate
	if reason := p.obstacle(); reason != "" {
		r := new(*p.claim)
		if toTheEnd {
			r.Warn(Warning{WarnUnproved, "there is no certificate: " + reason})
		}
		return r
	}
	if toTheEnd {
		return p.proveFully(ctx, prove.Allowance{})
	}

	allowance, enough := p.judge.Allowance(ctx, false)
	if enough {
		p.judge.Prove(ctx, verify.Attempt{Allowance: allowance, OnSolution: p.listeners.solution, OnProgress: p.reportNodes})
	}
	switch {
	case p.judge.Certified:
		return p.result(ctx)
	case p.refuted():
		allowance, _ = p.judge.Allowance(ctx, true)
		return p.proveFully(ctx, allowance)
	case !p.claim.claims() && p.judge.Point != nil:
		// The prover may have improved on a stopped search, whose bound still stands.
		p.judge.Bound, p.judge.Stop = primal.Sign(p.m)*p.claim.Bound, p.claim.Stop
		return p.result(ctx)
	}
	return new(*p.claim)
}

// obstacle says why the prover cannot run, or is empty.
func (p *proving) obstacle() string {
	if !p.judge.Provable() {
		return "the prover takes only linear models"
	}
	if err := p.lps.open(); err != nil {
		return "the prover needs a solver of LPs: " + err.Error()
	}
	return ""
}

// reportNodes shows that the prover is at work, while the claim still stands.
func (p *proving) reportNodes(now Progress) {
	bound := min(primal.Sign(p.m)*p.claim.Bound, now.Objective)
	p.listeners.progress(Progress{Objective: now.Objective, Bound: bound, Nodes: p.claim.Nodes + now.Nodes})
}

// proveFully runs the prover, and claims nothing that it has not certified.
func (p *proving) proveFully(ctx context.Context, allowance prove.Allowance) *Result {
	proved := p.judge.Prove(ctx, p.listeners.attempt(allowance))
	if p.judge.Certified {
		return p.result(ctx)
	}
	p.judge.Bound = proved.Bound
	r := p.result(ctx)
	switch {
	case ctx.Err() != nil:
	case proved.OutOfMemory:
		r.Warn(Warning{WarnUnproved, "nothing is proved: the proof would take too much memory"})
	case proved.OutOfTime:
		r.Stop = StopTimeLimit
	case allowance != prove.Allowance{}:
		r.Warn(Warning{WarnUnproved, "nothing is proved: the prover has used up its allowance, which Certify (--certify) lifts"})
	default:
		r.Warn(Warning{WarnUnproved, "nothing is proved: the LPs were not accurate enough to close the tree"})
	}
	return r
}

func (p *proving) refuted() bool {
	return p.claim.claims() && p.judge.Status == Unbounded || p.judge.Refutes(primal.Sign(p.m)*p.claim.Bound)
}

// result returns the judge's answer, with what still holds of the claim.
func (p *proving) result(ctx context.Context) *Result {
	r := resultOf(ctx, p.m, p.judge, p.judge.Cutoff)
	r.Backend = p.claim.Backend
	if p.refuted() {
		r.corrects(p.claim, "the prover")
		return r
	}
	r.inherit(p.claim)
	if !p.claim.claims() || !r.claims() {
		return r
	}
	r.Nodes = p.claim.Nodes // formulations are compared by the solver's nodes
	if p.claim.Proof == ProofConfirmed {
		r.Proof = ProofConfirmed
	}
	if r.Objective == p.claim.Objective || r.Status == Infeasible {
		r.linear = p.claim.linear
	}
	return r
}
