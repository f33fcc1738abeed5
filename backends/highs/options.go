package highs

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/setting"
)

// onLoading are the options that HiGHS applies as it takes a model in.
var onLoading = []string{"infinite_bound", "infinite_cost", "large_matrix_value", "small_matrix_value"}

// withoutHeuristics is for a search that expects to find nothing.
var withoutHeuristics = map[string]any{
	"mip_heuristic_effort": 0, "mip_heuristic_run_feasibility_jump": false, "mip_heuristic_run_rins": false,
	"mip_heuristic_run_rens": false, "mip_heuristic_run_root_reduced_cost": false, "mip_detect_symmetry": false,
}

// Counts of coefficients. Up to tinyModel, starting threads takes longer than the
// search. Up to smallModel, the tree finds points sooner than most heuristics do.
const (
	tinyModel  = 200
	smallModel = 2000
)

// leanHeuristics keeps RENS alone of the costly heuristics. On small models of a dozen
// kinds that took three fifths of the time, while doing without RENS too was slower.
var leanHeuristics = map[string]any{
	"mip_heuristic_run_feasibility_jump": false, "mip_heuristic_run_rins": false, "mip_heuristic_run_root_reduced_cost": false,
}

func (e *engine) settings(ctx context.Context, o driver.Options) map[string]any {
	settings := map[string]any{
		"output_flag": o.OnLog != nil || o.Native["log_file"] != nil,
		"mip_rel_gap": o.Gap,
		"mip_abs_gap": max(o.AbsoluteGap, 1e-7),
		"threads":     o.Threads,
		"random_seed": o.Seed & math.MaxInt32,
	}
	if len(e.a.Value) <= smallModel {
		maps.Copy(settings, leanHeuristics)
	}
	if len(e.a.Value) <= tinyModel {
		settings["threads"] = max(o.Threads, 1)
	}
	if deadline, ok := ctx.Deadline(); ok {
		// A little late, so that ctx has ended by the time that HiGHS stops itself.
		settings["time_limit"] = max(time.Until(deadline).Seconds(), 0) + 0.02
	}
	if o.Cutoff != nil {
		settings["objective_bound"] = *o.Cutoff
	}
	if o.Tolerance > 0 {
		settings["mip_feasibility_tolerance"] = o.Tolerance
		settings["primal_feasibility_tolerance"] = min(o.Tolerance, 1e-7)
		settings["dual_feasibility_tolerance"] = min(o.Tolerance, 1e-7)
	}
	if len(e.a.Quadratic) > 0 {
		// The QP solver has no interrupt, and may cycle; outer approximation then takes over.
		settings["qp_iteration_limit"] = min(1000+50*(e.vars+e.rows), math.MaxInt32)
		if o.Tolerance > 0 {
			settings["qp_regularization_value"] = 0 // its default of 1e-7 moves a large point
		}
	}
	if e.grown && !e.integer {
		const choose = 0 // the primal simplex method, if the basis is feasible
		settings["simplex_strategy"] = choose
	}
	maps.Copy(settings, o.Native)
	if o.SecondPath {
		maps.Copy(settings, withoutHeuristics)
		// HiGHS's known wrong claims come from its presolve.
		settings["presolve"] = "off"
		if fmt.Sprint(o.Native["presolve"]) == "off" {
			settings["presolve"] = "on"
		}
		settings["random_seed"] = (o.Seed + 1) & math.MaxInt32
	}
	return settings
}

func (e *engine) configure(ctx context.Context, o driver.Options) error {
	if relax, _ := setting.Bool(o.Native["solve_relaxation"]); relax && e.integer {
		return fmt.Errorf("%w: solve_relaxation would pass off the relaxation's optimum as the model's; ask for the relaxation instead (Relax, or --relax)", driver.ErrOption)
	}
	e.api.ResetOptions(e.handle)
	e.api.SetOption(e.handle, "log_to_console", "false")
	for name, value := range e.settings(ctx, o) {
		if e.api.SetOption(e.handle, name, e.text(name, value)) == callFailed {
			return fmt.Errorf("%w: HiGHS has no option %s that takes the value %v", driver.ErrOption, name, value)
		}
	}
	loading := ""
	for _, name := range slices.Sorted(maps.Keys(o.Native)) {
		if slices.Contains(onLoading, name) {
			loading += fmt.Sprintln(name, o.Native[name])
		}
	}
	if loading == e.loading {
		return nil
	}
	e.loading = loading
	return e.Reload(e.a)
}

// text writes a value as HiGHS reads it. It takes no exponent in a whole number.
func (e *engine) text(name string, value any) string {
	const whole = 1
	var kind int32
	if _, plain := value.(int); !plain {
		if n, ok := setting.Int(value, 32); ok && e.api.OptionType(e.handle, name, &kind) == 0 && kind == whole {
			return strconv.FormatInt(n, 10)
		}
	}
	return fmt.Sprint(value)
}
