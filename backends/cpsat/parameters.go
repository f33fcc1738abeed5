package cpsat

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"runtime"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/milp/milp/backends/cpsat/internal/integral"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/setting"
)

// parameter is a field of SatParameters.
type parameter struct {
	field protowire.Number
	// write appends a value, and reports whether it is of the field's type.
	write func(m message, field protowire.Number, value any) (message, bool)
}

// tunable holds the parameters that users may set. None changes what a status means.
var tunable = map[string]parameter{
	"max_time_in_seconds":       {36, asFloat},
	"max_deterministic_time":    {67, asFloat},
	"max_number_of_conflicts":   {37, asInt},
	"max_memory_in_mb":          {40, asInt},
	"stop_after_first_solution": {98, asBool},
	"random_seed":               {31, asInt},
	"num_workers":               {206, asInt},
	"num_full_subsolvers":       {294, asInt},
	"subsolvers":                {207, asList},
	"extra_subsolvers":          {219, asList},
	"ignore_subsolvers":         {209, asList},
	"interleave_search":         {136, asBool},
	"search_branching":          {82, asInt},
	"randomize_search":          {103, asBool},
	"optimize_with_core":        {83, asBool},
	"cp_model_presolve":         {86, asBool},
	"max_presolve_iterations":   {138, asInt},
	"cp_model_probing_level":    {110, asInt},
	"symmetry_level":            {183, asInt},
	"linearization_level":       {90, asInt},
	"cut_level":                 {196, asInt},
	"max_num_cuts":              {91, asInt},
	"use_lns":                   {283, asBool},
	"use_lns_only":              {101, asBool},
	"use_feasibility_jump":      {265, asBool},
	"use_feasibility_pump":      {164, asBool},
	"hint_conflict_limit":       {153, asInt},
}

// reserved holds the parameters that the backend alone sets.
var reserved = map[string]parameter{
	"absolute_gap_limit":  {159, asFloat},
	"relative_gap_limit":  {160, asFloat},
	"catch_sigint_signal": {135, asBool},
	"log_search_progress": {41, asBool},
	"log_to_stdout":       {186, asBool},
	"log_to_response":     {187, asBool},
}

func asInt(m message, field protowire.Number, value any) (message, bool) {
	n, ok := setting.Int(value, 32)
	return m.int(field, n), ok
}

func asFloat(m message, field protowire.Number, value any) (message, bool) {
	x, ok := setting.Float(value)
	return m.float(field, x), ok
}

func asBool(m message, field protowire.Number, value any) (message, bool) {
	truth, ok := setting.Bool(value)
	return m.int(field, int64(protowire.EncodeBool(truth))), ok
}

// asList takes names that are separated by commas or spaces.
func asList(m message, field protowire.Number, value any) (message, bool) {
	text, ok := value.(string)
	for name := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		m = m.nested(field, []byte(name))
	}
	return m, ok
}

func checkNative(native map[string]any) error {
	for _, name := range slices.Sorted(maps.Keys(native)) {
		p, known := tunable[name]
		if !known {
			return fmt.Errorf("%w: %s is not among the parameters of CP-SAT that can be set: %s",
				driver.ErrOption, name, strings.Join(slices.Sorted(maps.Keys(tunable)), ", "))
		}
		if _, ok := p.write(nil, p.field, native[name]); !ok {
			return fmt.Errorf("%w: CP-SAT's %s does not take the value %v", driver.ErrOption, name, native[name])
		}
	}
	return nil
}

// settings returns the parameters of a run.
func settings(ctx context.Context, o driver.Options, p *integral.Program, extra map[string]any) map[string]any {
	workers := cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	all := map[string]any{
		"num_workers":         workers,
		"random_seed":         o.Seed & math.MaxInt32,
		"relative_gap_limit":  o.Gap,
		"absolute_gap_limit":  max(o.AbsoluteGap, 1e-7) / p.Unit(),
		"catch_sigint_signal": false, // signals are the program's
		"log_search_progress": o.OnLog != nil,
		"log_to_response":     o.OnLog != nil,
		"log_to_stdout":       false,
	}
	if deadline, ok := ctx.Deadline(); ok {
		// A little late, so that ctx has ended by the time that CP-SAT stops itself.
		all["max_time_in_seconds"] = max(time.Until(deadline).Seconds(), 0) + 0.02
	}
	if workers < fullPortfolio && isLedByCosts(p) && o.Native["subsolvers"] == nil {
		// Its first subsolver leaves clauses out of the LP, and so has no bound for a covering model.
		all["extra_subsolvers"] = "max_lp"
		if workers == 1 {
			all["linearization_level"] = 2
		}
	}
	maps.Copy(all, o.Native)
	if o.SecondPath {
		all["cp_model_presolve"] = false
		all["symmetry_level"] = 0
		all["random_seed"] = (o.Seed + 1) & math.MaxInt32
	}
	maps.Copy(all, extra)
	return all
}

// fullPortfolio is the number of workers from which CP-SAT runs its strongest LP unasked.
const fullPortfolio = 6

// isLedByCosts reports whether a program has only rows, and an objective that is spread over
// many of its variables. A strong LP pays there, and slows scheduling and colouring down.
func isLedByCosts(p *integral.Program) bool {
	return len(p.Disjoint)+len(p.Different) == 0 && 10*len(p.Objective.Index) >= len(p.Lower)
}

// encodeParameters takes values that are known to be of the right types.
func encodeParameters(values map[string]any) (m message) {
	for name, value := range values {
		p, ok := tunable[name]
		if !ok {
			p = reserved[name]
		}
		m, _ = p.write(m, p.field, value)
	}
	return m
}

// stopOf returns why a search ended early, which CP-SAT does not say.
func stopOf(ctx context.Context, o driver.Options) driver.Stop {
	if ctx.Err() != nil {
		return driver.StopOf(ctx)
	}
	_, hasDeadline := ctx.Deadline()
	// It gives up a little before its time limit if its last steps were long.
	if o.Native["max_time_in_seconds"] != nil || hasDeadline && len(o.Native) == 0 {
		return driver.StopTimeLimit
	}
	return driver.StopSolverLimit
}
