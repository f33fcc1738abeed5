package backends

import "slices"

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

// Checking is how much effort goes into a second search for what a solver claims
// about an integer model.
type Checking int

// The levels of checking.
const (
	// CheckBriefly gives the second search a small share of the first one's time.
	CheckBriefly Checking = iota
	// CheckFully runs the second search to its end, or to the time limit.
	CheckFully
	// CheckNever takes the solver's word. Points and LP certificates are still checked.
	CheckNever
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
