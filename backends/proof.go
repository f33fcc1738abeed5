package backends

import (
	"slices"

	"github.com/milp/milp/backends/driver"
)

// Proof says what a claim of Optimal, Infeasible, Unbounded or NoBetter rests on.
type Proof string

// The kinds of proof.
const (
	// ProofCertificate says that Go checked duals, a ray or a whole tree against the model.
	ProofCertificate Proof = "certificate"
	// ProofConfirmed says that a second search, by a different path, found nothing better.
	ProofConfirmed Proof = "confirmed"
	// ProofSolver is one solver's word.
	ProofSolver Proof = "solver"
	// ProofSearch is the word of a problem's own exact method or bound.
	ProofSearch Proof = "search"
)

// Checking is how much effort goes into checking what a solver claims about an
// integer model.
type Checking = driver.Checking

// The levels of checking: the default, [Confirm], [NoConfirm] and [Certify].
const (
	CheckBriefly       = driver.CheckBriefly
	CheckFully         = driver.CheckFully
	CheckNever         = driver.CheckNever
	CheckToCertificate = driver.CheckToCertificate
)

// Certify runs the prover to its end, and claims only what a certificate shows. If a limit
// stops it, the status is Feasible or Unknown, with the bound that was certified. The
// solver's own search gets two thirds of a time limit at most.
//
// No certificate covers the optimum of a quadratic integer model. Its claim keeps the
// proof [ProofSolver], with a warning.
func Certify() Option { return func(o *Options) { o.Checking = CheckToCertificate } }

// Confirm runs a second search to its end, on the first of others that is installed and
// is not the solver itself, or else on the same solver by another path. The prover then
// runs as it does by default, and nothing that it refutes is confirmed.
func Confirm(others ...Solver) Option {
	return func(o *Options) { o.Checking, o.Confirmers = CheckFully, others }
}

// NoConfirm takes the solver's word about an integer model, without running the prover.
// Solutions are still checked, and so are the certificates of LPs.
func NoConfirm() Option { return func(o *Options) { o.Checking = CheckNever } }

// weaker returns the proof of a claim that needs both.
func weaker(a, b Proof) Proof {
	order := []Proof{"", ProofSolver, ProofConfirmed, ProofCertificate}
	return order[max(min(slices.Index(order, a), slices.Index(order, b)), 0)]
}
