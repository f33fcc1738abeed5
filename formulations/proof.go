package formulations

import (
	"cmp"
	"slices"

	"github.com/milp/milp/backends"
)

// solverRecord is what a run's solvers have done.
type solverRecord struct {
	// began says that a solve has begun, and running counts those that have not ended.
	began   bool
	running int
	// overtaken says that another method found the best solution after the latest solve
	// began, and that the solve cannot hear of it. deaf says that it cannot hear.
	overtaken, deaf bool
	// proof is the weakest of the solves' proofs, apart from those of pieces, of which only
	// the latest counts. A solve that was cut short has only the solver's word for its bound.
	proof  backends.Proof
	pieces map[string]backends.Proof
	// withdrawn says that a solve has ended without the bound that it showed on its way.
	withdrawn bool
	// stop is set once a solver's own limit has ended a solve.
	stop  backends.Stop
	names map[string]bool
}

func weaker(a, b backends.Proof) backends.Proof {
	strength := []backends.Proof{backends.ProofSolver, backends.ProofConfirmed, backends.ProofCertificate, ""}
	if slices.Index(strength, b) < slices.Index(strength, a) {
		return b
	}
	return a
}

// account records a solve, which may be of no piece.
func (s *solverRecord) account(res *backends.Result, piece *Piece) {
	if s.names == nil {
		s.names, s.pieces = map[string]bool{}, map[string]backends.Proof{}
	}
	s.began, s.names[res.Backend] = true, true
	proof := cmp.Or(res.Proof, backends.ProofSolver)
	if piece == nil {
		s.proof = weaker(s.proof, proof)
	} else {
		s.pieces[piece.Name] = proof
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

// certifying reports whether only bounds that a certificate shows are to count.
func (l *ledger[S]) certifying() bool { return l.asked.Checking == backends.CheckToCertificate }

func (l *ledger[S]) proof() backends.Proof {
	if !l.unbounded && l.own >= l.bound {
		return backends.ProofSearch
	}
	proof := l.solvers.proof
	for _, ofPiece := range l.solvers.pieces {
		proof = weaker(proof, ofPiece)
	}
	return cmp.Or(proof, backends.ProofSolver)
}

// solving marks a solve as running, until the function that it returns is called. A deaf
// solve keeps the cutoff with which it began.
func (l *ledger[S]) solving(deaf bool) (done func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.solvers.began, l.solvers.deaf, l.solvers.overtaken = true, deaf, false
	l.solvers.running++
	return func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.solvers.running--
		l.finishIfClosed()
	}
}

// finishIfClosed ends the searches of a settled run. If the bound is a running solver's,
// that is about to end as well, and is left to have its claim proved.
func (l *ledger[S]) finishIfClosed() {
	if !l.closed() {
		return
	}
	needsNoProof := l.own >= l.bound || l.asked.Checking == backends.CheckNever
	// A solver that has been overtaken could search for long, for a solution that we have.
	notWorthWaiting := l.solvers.overtaken && l.asked.Checking == backends.CheckBriefly
	if l.solvers.running == 0 || needsNoProof || notWorthWaiting {
		l.finish()
	}
}

// withdraw keeps every bound that rests on a solver out of the result.
func (l *ledger[S]) withdraw() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.solvers.withdrawn = true
}

// show puts a solver's bound in the progress, without counting it as proved.
func (l *ledger[S]) show(bound float64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.shown = max(l.shown, l.goal.rounded(l.sign*bound))
	l.changed()
}
