// Package tuning holds solver settings that several formulations share.
package tuning

import (
	"slices"

	"github.com/milp/milp/backends"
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
var Proof = map[string][]backends.Option{"highs": withoutHeuristics}

// Enumeration is for a model whose LP bound says almost nothing, so that whatever
// the solver spends on a node beyond its LP is lost.
var Enumeration = map[string][]backends.Option{"highs": append(slices.Clip(withoutHeuristics),
	backends.Native("mip_allow_restart", false),
	backends.Native("mip_allow_cut_separation_at_nodes", false),
	backends.Native("mip_detect_symmetry", false),
)}
