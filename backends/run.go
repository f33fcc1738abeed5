package backends

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/backends/internal/lower"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/backends/internal/verify"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// run is the state of one solve on one backend, across its attempts.
type run struct {
	session *Session
	// request is what the user asked for. It never changes.
	request   Options
	listeners listeners
	able      Abilities

	lowered *lower.Problem
	survey  condition.Survey
	judge   *verify.Judge
	lps     *lpSource

	// start has a value for each variable of the lowered problem, or is nil.
	start      model.Point
	priorities map[model.Var]int
	warnings   []Warning
}

func (s *Session) newRun(ctx context.Context, lowered *lower.Problem, o Options) *run {
	r := &run{
		session: s, request: o, listeners: listenersOf(s.model, o), able: s.able,
		lowered: lowered, survey: condition.Examine(&lowered.Arrays), lps: &lpSource{solver: s.solver},
	}
	question := verify.Question{
		User: s.model, Reference: lowered.Reference, Objective: lowered.Objective, Cutoff: model.Inf, Target: targetOf(o),
		SolveLP: r.lps.solve, NewLP: r.lps.newLP, Threads: threadsOf(o),
	}
	if lowered.Relaxed {
		question.User = lowered.Reference
	}
	if r.branches() {
		r.priorities = r.honouredPriorities()
		question.Cutoff, question.Priorities = cutoffOf(s.model, o), r.priorities
	}
	r.judge = verify.New(question)
	if r.branches() {
		r.judge.Lazy = r.listeners.lazy(r.judge)
	}
	r.takeStart(ctx)
	return r
}

func (r *run) close() { r.lps.close() }

// branches reports whether the problem takes a tree search, which a cutoff can shorten.
func (r *run) branches() bool {
	return primal.IsDiscrete(&r.lowered.Arrays) || len(r.lowered.Arrays.QuadRows) > 0
}

func targetOf(o Options) tolerance.Target {
	return tolerance.Target{Relative: o.Gap, Absolute: o.AbsoluteGap}
}

func threadsOf(o Options) int { return cmp.Or(o.Threads, runtime.GOMAXPROCS(0)) }

// cutoffOf returns the cutoff of the minimisation, or +Inf.
func cutoffOf(m *model.Model, o Options) float64 {
	if o.Cutoff == nil {
		return model.Inf
	}
	return primal.Sign(m) * *o.Cutoff
}

func (r *run) warn(kind WarningKind, format string, args ...any) {
	r.warnings = append(r.warnings, Warning{kind, fmt.Sprintf(format, args...)})
}

func (r *run) warnOfIgnored(options []string) {
	for _, name := range options {
		r.warn(WarnOption, "%s cannot honour the option %s", r.session.solver.Name(), name)
	}
}

func (r *run) honouredPriorities() map[model.Var]int {
	for v := range r.request.Priorities {
		if !r.session.model.Has(v) {
			r.warn(WarnOption, "the priorities were left out: a variable %v", model.ErrForeign)
			return nil
		}
	}
	if len(r.request.Priorities) > 0 && !r.able.Priorities {
		r.warnOfIgnored([]string{"priorities: it has no branching priorities"})
		return nil
	}
	return r.request.Priorities
}

// loweredFor returns the problem of an attempt. On the other path, an engine that takes
// sets and indicators gets them as rows.
func (r *run) loweredFor(ctx context.Context, a attempt) (*lower.Problem, error) {
	if !a.otherPath || !r.able.SecondPath || !primal.HasSpecial(&r.lowered.Arrays) {
		return r.lowered, nil
	}
	o := r.request
	o.SecondPath = true
	return r.session.lower(ctx, o)
}

// engineOptions returns the options of an attempt, for the minimisation and in its units.
func (r *run) engineOptions(a attempt) Options {
	asked := r.request
	o := Options{
		Gap: asked.Gap, AbsoluteGap: asked.AbsoluteGap, Threads: asked.Threads, Seed: asked.Seed,
		Tolerance: asked.Tolerance, Native: asked.Native, OnLog: asked.OnLog, Priorities: r.priorities,
		SecondPath: asked.SecondPath != (a.otherPath && r.able.SecondPath),
		OnSolution: r.hearSolution, Tree: r.engineTree(),
	}
	if a.strict && (o.Tolerance == 0 || o.Tolerance > tolerance.Strict) {
		o.Tolerance = tolerance.Strict
	}
	if a.anySolution {
		if o.Tree != nil {
			o.Tree.Cutoff = nil
		}
		return o
	}
	if r.judge.Cutoff < model.Inf || o.Tree != nil && o.Tree.Cutoff != nil {
		o.Cutoff = new(r.judge.Cutoff)
	}
	o.Start = r.start
	if asked.OnProgress != nil {
		o.OnProgress = r.hearProgress
	}
	return o
}

func (r *run) hearSolution(raw model.Point) {
	if point := r.judge.Hear(raw); point != nil {
		r.listeners.solution(point)
	}
}

func (r *run) hearProgress(now Progress) {
	// Solvers show the cutoff as if it were a solution's value.
	cutoff, known := r.judge.Cutoff, r.judge.Heard()
	if cutoff < model.Inf && (now.Objective >= cutoff || math.IsInf(known, 1)) {
		now.Objective = model.Inf
		if known <= cutoff {
			now.Objective = known
		}
	}
	r.listeners.progress(now)
}

// engineTree returns the callbacks for an engine's tree, or nil. A separator sees only
// whole points that meet the model's own constraints.
func (r *run) engineTree() *Tree {
	if r.judge.Lazy == nil {
		return nil
	}
	tree, reference := *r.judge.Lazy, r.lowered.Reference
	if separate := tree.Integer; separate != nil {
		a := reference.Arrays()
		tree.Integer = func(raw model.Point) ([]Cut, bool) {
			point := primal.Snap(&a, raw)
			if slices.ContainsFunc(raw, math.IsNaN) || reference.Check(point, tolerance.Separation) != nil {
				return nil, false
			}
			return separate(point)
		}
	}
	return &tree
}

// result returns what the judge has upheld, or else its best solution and bound.
func (r *run) result(ctx context.Context) *Result {
	m, answer := r.session.model, r.judge.Answer
	cutoff := min(r.judge.Cutoff, cutoffOf(m, r.request))
	result := resultOf(ctx, m, r.judge, cutoff)
	if r.lowered.Relaxed {
		result.certificate = nil // it is about another model
	}
	if result.Status == Optimal && answer.Duals != nil {
		result.setDuals(r.lowered.Arrays, answer.Duals)
		if r.lowered.Model == m {
			result.setBasis(answer.Basis)
		}
	}
	result.Warn(r.warnings...)
	return result
}

// conclude returns what is left when no attempt has been upheld: a claim that the judge
// found likely, the best solution with a warning, or else the first failure.
func (r *run) conclude(ctx context.Context, failure error) (*Result, error) {
	failure = blameWidestRow(r.lowered, failure)
	if r.judge.Status == Unknown && r.judge.Point == nil {
		return nil, fmt.Errorf("%s: %w", r.session.solver.Name(), failure)
	}
	if r.judge.Status == Unknown {
		r.warn(WarnUnproved, "nothing is proved, after a %v", failure)
	}
	return r.result(ctx), nil
}
