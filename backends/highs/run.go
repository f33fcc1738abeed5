package highs

import (
	"context"
	"math"
	"time"

	"github.com/milp/milp/backends/driver"
)

// run solves the model, and returns its status.
func (e *engine) run(ctx context.Context, o driver.Options) int32 {
	_, hasDeadline := ctx.Deadline()
	limited := hasDeadline || o.Native["time_limit"] != nil
	firstOrder := o.Native["solver"] == "hipdlp" || o.Native["solver"] == "pdlp"
	if firstOrder && !limited && !e.integer {
		return e.runInSpells(ctx)
	}
	if e.isLargeAndCold() && o.Native["solver"] == nil && o.Native["simplex_iteration_limit"] == nil && !o.SecondPath {
		return e.runLarge()
	}
	e.api.Run(e.handle)
	return e.api.ModelStatus(e.handle)
}

// largeLP is the count of rows from which the interior-point method is often the faster.
const largeLP = 4000

func (e *engine) isLargeAndCold() bool {
	return !e.integer && len(e.a.Quadratic) == 0 && e.rows >= largeLP && e.columns == nil
}

// runLarge gives the simplex method a short try, and then turns to the interior-point method
// IPX, whose crossover leaves a basis. Where the simplex method wins it does so tenfold, and
// in few iterations. The newer HiPO was slower than IPX on every LP that was measured.
func (e *engine) runLarge() int32 {
	e.api.SetIntOption(e.handle, "simplex_iteration_limit", int32(max(e.rows/4, largeLP/2)))
	e.api.Run(e.handle)
	e.api.SetIntOption(e.handle, "simplex_iteration_limit", math.MaxInt32)
	if status := e.api.ModelStatus(e.handle); status != statusIterationLimit {
		return status
	}
	e.api.ClearSolver(e.handle)
	e.api.SetOption(e.handle, "solver", "ipx")
	defer e.api.SetOption(e.handle, "solver", "choose")
	e.api.Run(e.handle)
	return e.api.ModelStatus(e.handle)
}

// The first spell, and how many times longer each is than the last.
const (
	firstSpell  = time.Second
	spellGrowth = 4
)

// runInSpells gives the first-order methods ever longer time limits, and looks at ctx
// between them. They call nothing back, so a cancelled run might otherwise never end.
func (e *engine) runInSpells(ctx context.Context) int32 {
	for seconds := firstSpell.Seconds(); ; seconds *= spellGrowth {
		e.api.SetDoubleOption(e.handle, "time_limit", seconds)
		e.api.ZeroAllClocks(e.handle)
		e.api.Run(e.handle)
		status := e.api.ModelStatus(e.handle)
		if status != statusTimeLimit {
			return status
		}
		if ctx.Err() != nil {
			return statusInterrupt
		}
	}
}
