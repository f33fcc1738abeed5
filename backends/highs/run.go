package highs

import (
	"context"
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
