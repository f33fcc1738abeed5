package lpsolve

import (
	"context"
	"strings"
	"sync"

	"github.com/ebitengine/purego"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/internal/native"
	"github.com/milp/milp/model"
)

type listener struct {
	ctx      context.Context
	engine   *engine
	standard *standard
	options  driver.Options
	integer  bool
	progress driver.Progress
	best     model.Point
	polls    int
	aborted  bool
	// mostNodes is more than any sound search can take, and looping says that it was passed.
	mostNodes float64
	looping   bool
}

// listeners maps an lp_solve handle to the listener of its run.
var listeners sync.Map

func listenerOf(handle uintptr) *listener {
	l, _ := listeners.Load(handle)
	return l.(*listener)
}

type callbackSet struct{ abort, log, message uintptr }

// trampolines are made once, since purego never frees a callback.
var trampolines = sync.OnceValue(func() callbackSet {
	return callbackSet{
		abort: purego.NewCallback(func(_, lp uintptr) uintptr {
			if listenerOf(lp).poll(lp) {
				return 1
			}
			return 0
		}),
		log: purego.NewCallback(func(_, lp uintptr, text *byte) uintptr {
			for line := range strings.Lines(native.String(text)) {
				listenerOf(lp).options.OnLog(strings.TrimRight(line, "\n"))
			}
			return 0
		}),
		message: purego.NewCallback(func(_, lp uintptr, _ int32) uintptr {
			listenerOf(lp).improved(lp)
			return 0
		}),
	}
})

// listen turns callbacks on for one run, and returns what turns them off.
func (l *listener) listen(lp uintptr) (stop func()) {
	const normalLog, firstPoint, betterPoint = 4, 128, 512
	lib, callbacks := l.engine.lib, trampolines()
	listeners.Store(lp, l)
	lib.putAbort(lp, callbacks.abort, lp)
	if l.integer {
		lib.putMessage(lp, callbacks.message, lp, firstPoint|betterPoint)
	}
	if l.options.OnLog != nil {
		lib.setVerbose(lp, normalLog)
		lib.putLog(lp, callbacks.log, lp)
	}
	return func() {
		lib.putLog(lp, 0, 0)
		listeners.Delete(lp)
	}
}

// poll reports whether to abort. lp_solve asks at every pivot.
func (l *listener) poll(lp uintptr) bool {
	l.polls++
	if l.integer && l.polls%32 == 1 && l.options.OnProgress != nil {
		l.progress.Nodes = l.engine.lib.nodes(lp)
		l.options.OnProgress(l.progress)
	}
	l.looping = l.integer && float64(l.progress.Nodes) > l.mostNodes
	l.aborted = l.aborted || l.looping || l.ctx.Err() != nil
	return l.aborted
}

func (l *listener) improved(lp uintptr) {
	values := l.engine.lib.values(lp)
	if values == nil {
		return
	}
	point := l.standard.original(values)
	l.best = point
	l.progress.Objective = l.engine.a.Objective(point)
	if l.options.OnSolution != nil {
		l.options.OnSolution(point)
	}
}

// treeSize bounds the nodes of a search, by the count of integer points. Rounding
// errors can make lp_solve branch on one variable for ever.
func treeSize(a *model.Arrays) float64 {
	points := 1.0
	for j, kind := range a.Kind {
		if kind == model.Integer {
			points *= a.Upper[j] - a.Lower[j] + 1
		}
	}
	return 100 + 2*points
}
