package backends

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

// Option adjusts a solve. Of two that set the same thing, the later counts.
type Option = driver.Option

// Options is what a list of [Option] amounts to. Programs use the functions of the
// same names. Solution methods that are built on this package read it, through [Collect].
type Options = driver.Options

// Progress is the state of a running search.
type Progress = driver.Progress

// TimeLimit stops the solve after d. A deadline on the context does the same.
func TimeLimit(d time.Duration) Option { return func(o *Options) { o.TimeLimit = d } }

// Gap accepts as optimal a point within this fraction of the bound. The default
// is 0 on every backend.
func Gap(relative float64) Option { return func(o *Options) { o.Gap = relative } }

// AbsoluteGap accepts as optimal a point within this distance of the bound. Given with
// [Gap], either is enough.
func AbsoluteGap(distance float64) Option { return func(o *Options) { o.AbsoluteGap = distance } }

// Threads limits the threads that the solver uses.
func Threads(n int) Option { return func(o *Options) { o.Threads = n } }

// Seed seeds the solver's random choices.
func Seed(seed int) Option { return func(o *Options) { o.Seed = seed } }

// Cutoff asks only for points better than objective. If there is none, the
// status is [NoBetter].
func Cutoff(objective float64) Option { return func(o *Options) { o.Cutoff = &objective } }

// Start gives a point to start from. One that is not feasible is left out, with
// a warning in the result.
func Start(p model.Point) Option { return func(o *Options) { o.Start = p } }

// PartialStart gives values for some variables. A short search fills in the rest,
// and the point that it finds is the start. If it finds none, the result has a warning.
func PartialStart(values map[model.Var]float64) Option {
	return func(o *Options) { o.PartialStart = values }
}

// Priorities makes the solver branch first on the variables of highest priority.
// The default is 0.
func Priorities(priorities map[model.Var]int) Option {
	return func(o *Options) { o.Priorities = priorities }
}

// For applies options, after all others, only to the backend of that name, in any
// case. It lets one list hold [Native] options for several, as a [Race] needs. A name
// that no backend has gives a warning.
func For(backend string, options ...Option) Option {
	name := strings.ToLower(backend)
	return func(o *Options) {
		all := map[string][]Option{}
		maps.Copy(all, o.PerBackend)
		all[name] = slices.Concat(all[name], options)
		o.PerBackend = all
	}
}

// optionsOn returns the options as they apply to one backend.
func optionsOn(solver Solver, o Options) Options {
	for _, apply := range o.PerBackend[strings.ToLower(solver.Name())] {
		apply(&o)
	}
	return o
}

// Relax solves the LP relaxation.
func Relax() Option { return func(o *Options) { o.Relax = true } }

// Tolerance sets the solver's feasibility and integrality tolerance, from 1e-10 to 1e-6.
func Tolerance(t float64) Option { return func(o *Options) { o.Tolerance = t } }

// Native sets an option by the solver's own name for it, to a string, bool or
// number. One that the solver does not have is an error.
func Native(name string, value any) Option {
	return func(o *Options) {
		native := map[string]any{}
		maps.Copy(native, o.Native)
		native[name] = value
		o.Native = native
	}
}

// OnLog receives the solver's log, a line at a time. Without it nothing is logged.
func OnLog(f func(line string)) Option { return func(o *Options) { o.OnLog = f } }

// OnProgress is called often during a search, and should return quickly.
func OnProgress(f func(Progress)) Option { return func(o *Options) { o.OnProgress = f } }

// OnSolution receives each feasible integer point that the search meets, improving
// or not, after it is checked. It may keep the point.
func OnSolution(f func(model.Point)) Option { return func(o *Options) { o.OnSolution = f } }

// Collect applies options in order.
func Collect(options ...Option) Options {
	var o Options
	for _, apply := range options {
		apply(&o)
	}
	return o
}

func validate(o Options) error {
	switch {
	case o.TimeLimit < 0:
		return fmt.Errorf("%w: the time limit %v is negative", ErrOption, o.TimeLimit)
	case !(o.Gap >= 0) || math.IsInf(o.Gap, 0):
		return fmt.Errorf("%w: the gap is %v, and must be 0 or more", ErrOption, o.Gap)
	case !(o.AbsoluteGap >= 0) || math.IsInf(o.AbsoluteGap, 0):
		return fmt.Errorf("%w: the absolute gap is %v, and must be 0 or more", ErrOption, o.AbsoluteGap)
	case o.Threads < 0:
		return fmt.Errorf("%w: %d threads", ErrOption, o.Threads)
	case o.Cutoff != nil && math.IsNaN(*o.Cutoff):
		return fmt.Errorf("%w: the cutoff is NaN", ErrOption)
	case o.Tolerance != 0 && !(o.Tolerance >= 1e-10 && o.Tolerance <= 1e-6):
		return fmt.Errorf("%w: the tolerance is %v, and must be from 1e-10 to 1e-6", ErrOption, o.Tolerance)
	}
	return nil
}
