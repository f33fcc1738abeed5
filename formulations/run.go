package formulations

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/driver"
)

// Run gathers what the searches of one solve find. It is safe for concurrent use.
// Once the bound meets the best solution, it ends the searches' context.
type Run[S any] struct {
	// Options has every default filled in.
	Options Options
	*ledger[S]
}

// ledger is shared by every view of a run. It holds objective values and bounds
// times sign, so that less is better.
type ledger[S any] struct {
	asked        Options
	threadsAsked bool
	goal         Goal
	sign         float64
	began        time.Time
	finish       func()
	evaluate     func(S) (float64, error)

	mu             sync.Mutex
	best           *S
	value, bound   float64
	finder, prover Options
	// own is the best bound that rests on no solver, and ownProver its method.
	own       float64
	ownProver Options
	// withheld is such a bound that counts only if no certificate settles the run.
	withheld   float64
	withheldBy Options
	// shown is a bound that a solver has reported, which counts only for the progress.
	shown     float64
	solvers   solverRecord
	evidence  map[string]evidence
	unbounded bool
	failure   error
	counts    map[string]int64
	notes     []string
	stage     string
	trace     []Progress
}

func newRun[S any](o Options, goal Goal, began time.Time, finish func(), evaluate func(S) (float64, error)) *Run[S] {
	l := &ledger[S]{
		asked: o, goal: goal, sign: goal.sign(), began: began, finish: finish, evaluate: evaluate,
		value: math.Inf(1), bound: math.Inf(-1), own: math.Inf(-1), shown: math.Inf(-1), withheld: math.Inf(-1),
		counts: map[string]int64{}, evidence: map[string]evidence{},
	}
	return &Run[S]{o, l}
}

// As returns a view of the run that credits what it is given to another method.
// The view's Options may be changed.
func (r *Run[S]) As(method string) *Run[S] {
	view := *r
	view.Options.Method = method
	return &view
}

// Offer evaluates a solution, keeps it if it is the best, and reports whether it
// did. The solution must not be changed afterwards. One that the evaluator
// rejects is a bug, and fails the solve.
func (r *Run[S]) Offer(s S) bool {
	value, err := r.evaluate(s)
	r.mu.Lock()
	defer r.mu.Unlock()
	if err != nil {
		r.fail(fmt.Errorf("%s produced an invalid solution: %w", r.Options.Method, err))
		return false
	}
	if !(r.sign*value < r.value) {
		return false
	}
	r.best, r.value, r.finder = &s, r.sign*value, r.Options
	r.solvers.overtaken = r.solvers.deaf && r.Options.Method != MethodMILP
	if r.asked.OnSolution != nil {
		r.asked.OnSolution(s, r.Options.Method)
	}
	r.changed()
	return true
}

// Best returns the best solution and its objective, or nil and the worst infinity.
func (r *Run[S]) Best() (*S, float64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.best, r.sign * r.value
}

// Bound returns the proved bound, which is infinite if there is none.
func (r *Run[S]) Bound() float64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.sign * r.bound
}

// Cutoff returns the objective that a solution must beat to matter. A search
// that has ruled out all of those proves the cutoff as it then stands.
func (r *Run[S]) Cutoff() float64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case r.best == nil:
		return r.sign * r.value
	case r.goal.Integral:
		return r.sign * (r.value - math.Floor(r.tolerance()) - 1 + 10*roundingMargin)
	}
	return r.sign * (r.value - max(0.99*r.asked.Gap*math.Abs(r.value), 5e-7*min(1, math.Abs(r.value))))
}

// tolerance is how far the bound may be from the best value in an optimal result.
func (l *ledger[S]) tolerance() float64 {
	size := math.Abs(l.value)
	if l.goal.Integral {
		return l.asked.Gap * size
	}
	return l.asked.Gap*size + 1e-6*min(1, size) + 1e-12*(1+size)
}

// Prove records that no solution is better than bound. The worst infinity means
// that there is no solution at all.
func (r *Run[S]) Prove(bound float64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	bound = r.goal.rounded(r.sign * bound)
	own := !r.backs(r.Options)
	if own && !math.IsInf(bound, 1) && (r.certifying() || r.asked.KeepCertificate) {
		// It could end the run before there is a certificate.
		if bound > r.withheld {
			r.withheld, r.withheldBy = bound, r.Options
		}
		r.shown = max(r.shown, bound)
		r.changed()
		return
	}
	if own && bound > r.own {
		r.own, r.ownProver = bound, r.Options
	}
	if bound > r.bound || own && bound == r.bound && r.backs(r.prover) && r.solvers.running > 0 {
		r.bound, r.prover = bound, r.Options
		r.changed()
	}
}

// ProveInfeasible records that there is no solution, and why.
func (r *Run[S]) ProveInfeasible(reason string) {
	r.Note(reason)
	r.Prove(r.sign * math.Inf(1))
}

// Count adds to a counter of work done.
func (r *Run[S]) Count(name string, n int64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.counts[name] += n
}

// Stage says what is advancing while the objective and the bound are not, as in
// "12 of 31 lengths finished". It is shown with the progress.
func (r *Run[S]) Stage(text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stage = text
	if r.asked.OnProgress != nil {
		r.asked.OnProgress(r.progress())
	}
}

// Note adds a remark to the result, once.
func (r *Run[S]) Note(text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !slices.Contains(r.notes, text) {
		r.notes = append(r.notes, text)
	}
}

func (l *ledger[S]) fail(err error) {
	if l.failure == nil {
		l.failure = err
	}
	l.finish()
}

func (l *ledger[S]) closed() bool {
	return math.IsInf(l.bound, 1) || l.best != nil && l.value-l.bound <= l.tolerance()
}

// changed reports progress, and ends the run if it is settled or contradicts itself.
func (l *ledger[S]) changed() {
	slack := 1e-5 * max(1, math.Abs(l.value))
	if l.goal.Integral {
		slack = 0
	}
	if l.bound > l.value+slack && l.own < l.bound {
		l.notes = append(l.notes, fmt.Sprintf("corrected: a solver's bound of %v was wrong, as there is a solution of %v", l.sign*l.bound, l.sign*l.value))
		l.bound, l.prover = l.own, l.ownProver
	}
	if l.bound > l.value+slack {
		l.fail(fmt.Errorf("%w: %s proved the bound %v, but %s found a solution of %v",
			backends.ErrNumerical, l.prover.Method, l.sign*l.bound, l.finder.Method, l.sign*l.value))
		return
	}
	now := l.progress()
	// Keeping only steps 5 % apart in time bounds the trace of a long run.
	if n := len(l.trace); n >= 2 && now.Seconds < 1.05*l.trace[n-2].Seconds+0.005 {
		l.trace = l.trace[:n-1]
	}
	l.trace = append(l.trace, now)
	if l.asked.OnProgress != nil {
		l.asked.OnProgress(now)
	}
	l.finishIfClosed()
}

func (l *ledger[S]) progress() Progress {
	seconds := math.Round(time.Since(l.began).Seconds()*1e4) / 1e4
	bound := min(max(l.bound, l.shown), l.value)
	return Progress{seconds, finiteOrNil(l.sign * l.value), finiteOrNil(l.sign * bound), l.stage}
}

func (l *ledger[S]) result(stop backends.Stop, isMethod func(string) bool) *Result[S] {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.solvers.withdrawn {
		l.bound, l.prover = l.own, l.ownProver
	}
	if !l.closed() && l.best != nil && math.Abs(l.value-l.withheld) <= l.tolerance() {
		l.bound, l.own, l.prover = l.withheld, l.withheld, l.withheldBy
	}
	l.shown = math.Inf(-1)
	now := l.progress()
	if n := len(l.trace); n > 0 {
		l.trace[n-1].Bound = now.Bound
	}
	r := &Result[S]{Solution: l.best, Summary: Summary{
		Status: backends.Unknown, Stop: stop, Objective: now.Objective, Bound: now.Bound, Maximize: l.goal.Maximize,
		Seconds: now.Seconds, FoundBy: l.finder.Method, ProvedBy: l.prover.Method,
		Counts: maps.Clone(l.counts), Notes: l.notes, Trace: l.trace,
	}}
	switch {
	case l.unbounded:
		r.Status, r.Stop, r.Solution, r.Objective, r.Bound = backends.Unbounded, backends.StopDone, nil, nil, nil
	case l.closed() && l.best == nil:
		r.Status, r.Stop = backends.Infeasible, backends.StopDone
	case l.closed():
		r.Status, r.Stop, r.Gap = backends.Optimal, backends.StopDone, l.asked.Gap
	case l.best != nil:
		r.Status = backends.Feasible
	}
	if r.Status != backends.Feasible && r.Status != backends.Unknown {
		r.Proof = l.proof()
	} else if stop == backends.StopDone && l.solvers.stop != "" {
		r.Stop = l.solvers.stop
	}
	source := l.asked
	if source.Method == "auto" && l.closed() && isMethod(l.prover.Method) {
		source = l.prover
	} else if source.Method == "auto" && l.best != nil {
		source = l.finder
	}
	r.Method = source.Method
	for _, o := range []Options{source, l.prover, l.finder} {
		if o.Solver != nil && r.Backend == "" {
			r.Formulation, r.Backend = o.Formulation, o.Solver.Name()
			_, raced := o.Solver.(*backends.Racer)
			_, chose := o.Solver.(driver.Chooser)
			if (raced || chose) && len(l.solvers.names) > 0 {
				r.Backend = strings.Join(slices.Sorted(maps.Keys(l.solvers.names)), "+")
			}
		}
	}
	return r
}
