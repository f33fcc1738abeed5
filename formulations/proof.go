package formulations

import (
	"cmp"
	"slices"
	"time"

	"github.com/milp/milp/backends"
)

// solverRecord is what a run's solvers have done.
type solverRecord struct {
	// began says that a solve has begun, and running counts those that have not ended.
	began   bool
	running int
	// proof is the weakest of the solves' proofs. One that was cut short has only
	// the solver's word for its bound.
	proof backends.Proof
	// stop is set once a solver's own limit has ended a solve.
	stop  backends.Stop
	names map[string]bool
	timer *time.Timer
}

var strength = []backends.Proof{backends.ProofSolver, backends.ProofConfirmed, backends.ProofCertificate, ""}

func (s *solverRecord) account(res *backends.Result) {
	if s.names == nil {
		s.names = map[string]bool{}
	}
	s.began, s.names[res.Backend] = true, true
	if proof := cmp.Or(res.Proof, backends.ProofSolver); slices.Index(strength, proof) < slices.Index(strength, s.proof) {
		s.proof = proof
	}
	if res.Stop != backends.StopDone && res.Stop != backends.StopInterrupt {
		s.stop = res.Stop
	}
}

// backs reports whether a bound from a view with these options may rest on a solver.
// Other views of a run on a solver, such as that of its start, argue for themselves.
func (l *ledger[S]) backs(o Options) bool {
	return l.solvers.began && o.Solver != nil && (o.Method == MethodMILP || o.Method == l.asked.Method)
}

func (l *ledger[S]) proof() backends.Proof {
	if l.unbounded || l.own < l.bound {
		return cmp.Or(l.solvers.proof, backends.ProofSolver)
	}
	return backends.ProofSearch
}

// solving marks a solve as running, until the function that it returns is called.
func (l *ledger[S]) solving() (done func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.solvers.began = true
	l.solvers.running++
	return func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.solvers.running--
		l.finishIfClosed()
	}
}

// finishIfClosed ends the searches of a settled run. If the bound is a running
// solver's, that has a little longer, to end and have its claim confirmed.
func (l *ledger[S]) finishIfClosed() {
	switch {
	case !l.closed():
	case l.solvers.running == 0 || l.own >= l.bound:
		l.finish()
	case l.solvers.timer == nil && l.asked.Checking != backends.CheckFully:
		grace := 250*time.Millisecond + time.Since(l.began)/20
		if l.asked.Checking == backends.CheckNever {
			grace = 0
		}
		l.solvers.timer = time.AfterFunc(grace, func() {
			l.mu.Lock()
			defer l.mu.Unlock()
			if l.solvers.timer = nil; l.closed() {
				l.finish()
			}
		})
	}
}
