// Package tuning holds solver settings that several formulations share.
package tuning

import (
	"slices"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/model"
)

var withoutHeuristics = []backends.Option{
	backends.Native("mip_heuristic_effort", 0),
	backends.Native("mip_heuristic_run_feasibility_jump", false),
	backends.Native("mip_heuristic_run_rins", false),
	backends.Native("mip_heuristic_run_rens", false),
	backends.Native("mip_heuristic_run_root_reduced_cost", false),
	backends.Native("mip_pscost_minreliable", 0),
}

// Proof is for a model whose cutoff is very likely the optimum already, so that
// the solver's own search for solutions, and its strong branching, are wasted.
var Proof = map[string][]backends.Option{
	"highs": withoutHeuristics,
	"scip":  {backends.Native("emphasis/heuristics", "off")},
}

// OwnCuts is Proof for a model whose separators are stronger than the solver's.
var OwnCuts = map[string][]backends.Option{"highs": withoutHeuristics, "scip": append(withoutSCIPCuts(), Proof["scip"]...)}

// Enumeration is for a model whose LP bound says almost nothing, so that whatever
// the solver spends on a node beyond its LP is lost.
var Enumeration = map[string][]backends.Option{
	"highs": append(slices.Clip(withoutHeuristics),
		backends.Native("presolve", "off"),
		backends.Native("mip_pool_soft_limit", 1),
		backends.Native("mip_allow_restart", false),
		backends.Native("mip_allow_cut_separation_at_nodes", false),
		backends.Native("mip_detect_symmetry", false),
	),
	"scip": append(withoutSCIPCuts(),
		backends.Native("emphasis/heuristics", "off"),
		backends.Native("emphasis/presolving", "off"),
		backends.Native("conflict/enable", false),
		backends.Native("branching/pscost/priority", 100_000),
	),
}

// Prover is for the same models as Enumeration. The prover's tree spends less on a node
// than a solver's, and ends with a certificate.
var Prover = map[string][]backends.Option{
	"highs": {backends.ProverOnly()},
	"scip":  {backends.ProverOnly()},
}

// ProverServes reports whether a solve with these options can be left to the prover. Native
// options, and Confirm and NoConfirm, are about a solver's own search.
func ProverServes(o formulations.Options) bool {
	bySolver := len(o.Native) > 0 || o.Checking == backends.CheckNever || o.Checking == backends.CheckFully
	return !bySolver && Prover[o.Solver.Name()] != nil
}

// withoutSCIPCuts turns off SCIP's own cuts. Its emphasis "off" would stop a
// formulation's separators too.
func withoutSCIPCuts() (options []backends.Option) {
	for _, name := range strings.Fields("aggregation clique cmir flowcover gomory gomorymi impliedbounds knapsackcover mcf mixing rapidlearning rlt strongcg zerohalf") {
		options = append(options, backends.Native("separating/"+name+"/freq", -1))
	}
	return options
}

// TakesCuts reports whether a solver takes lazy rows in mid-search, without starting again.
func TakesCuts(solver backends.Solver) bool {
	session := backends.Open(solver, model.New("empty"))
	defer session.Close()
	able, err := session.Abilities()
	return err == nil && able.Cuts
}
