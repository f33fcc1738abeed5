package backends

import (
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/model"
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

// ProverOnly is [Certify] by plain branch and bound. The solver's own search is left out, and
// the prover's tree finds the solution too, over the solver's LPs. That is quicker on a model
// where general cuts and heuristics gain nothing, and it takes lazy cuts in mid-search on
// every backend. It has no effect with [Confirm] or [NoConfirm], nor on an LP or a quadratic model.
func ProverOnly() Option { return func(o *Options) { o.ProverOnly = true } }

// checkingFor returns how a claim about m is to be checked, and whether the solver's own
// search is left out.
func checkingFor(m *model.Model, o Options) (level Checking, proverOnly bool) {
	if o.ProverOnly && o.Checking != CheckFully && o.Checking != CheckNever && needsTree(m, o) {
		return CheckToCertificate, true
	}
	return o.Checking, false
}

// needsTree reports whether a solve is one that the prover's branch and bound could make.
func needsTree(m *model.Model, o Options) bool {
	a := m.Arrays()
	return !o.Relax && primal.IsDiscrete(&a) && len(a.Quadratic)+len(a.QuadRows) == 0
}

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
