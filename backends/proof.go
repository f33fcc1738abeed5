package backends

import (
	"slices"

	"github.com/milp/milp/backends/driver"
)

// Proof says what a claim of Optimal, Infeasible, Unbounded or NoBetter rests on.
type Proof string

// The kinds of proof.
const (
	// ProofCertificate says that Go checked the duals or a ray against the model.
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

// Confirm runs the second search to its end, on the first of others that is
// installed and is not the solver itself, or else on the same solver by another path.
func Confirm(others ...Solver) Option {
	return func(o *Options) { o.Checking, o.Confirmers = CheckFully, others }
}

// NoConfirm turns the second search off.
func NoConfirm() Option { return func(o *Options) { o.Checking = CheckNever } }

// weaker returns the proof of a claim that needs both.
func weaker(a, b Proof) Proof {
	order := []Proof{"", ProofSolver, ProofConfirmed, ProofCertificate}
	return order[max(min(slices.Index(order, a), slices.Index(order, b)), 0)]
}
