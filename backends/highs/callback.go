package highs

import (
	"context"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/internal/native"
)

// The kinds of callback.
const (
	onLog              = 0
	onSimplexInterrupt = 1
	onIPMInterrupt     = 2
	onMIPSolution      = 3
	onMIPInterrupt     = 6
	onUserSolution     = 9
)

// dataOut mirrors the start of HighsCallbackDataOut.
type dataOut struct {
	_            uintptr
	_            int32
	_            float64
	_            [3]int32
	_            float64
	nodes        int64
	_            int64
	primal, dual float64
	_            float64
	solution     *float64
	solutionSize int32
}

// dataIn mirrors HighsCallbackDataIn.
type dataIn struct {
	interrupt                 int32
	solution                  *float64
	_                         uintptr
	hasSolution, solutionSize int32
}

type listener struct {
	ctx     context.Context
	options driver.Options
	vars    int

	mu sync.Mutex
	// unfinished is log text that still waits for its line end.
	unfinished string
}

// listeners maps a HiGHS handle to the listener of its run.
var listeners sync.Map

// trampoline is made once, since purego never frees a callback.
var trampoline = sync.OnceValue(func() uintptr {
	return purego.NewCallback(func(kind int32, message *byte, out *dataOut, in *dataIn, handle uintptr) uintptr {
		if l, ok := listeners.Load(handle); ok {
			l.(*listener).hear(kind, message, out, in)
		}
		return 0
	})
})

// listen turns callbacks on for one run, and returns what turns them off.
func (e *engine) listen(ctx context.Context, o driver.Options) (stop func()) {
	kinds := []int32{onSimplexInterrupt, onIPMInterrupt}
	if e.integer {
		kinds = []int32{onMIPSolution, onMIPInterrupt}
	}
	if o.OnLog != nil {
		kinds = append(kinds, onLog)
	}
	if e.integer && o.Tree != nil && o.Tree.Heuristic != nil {
		kinds = append(kinds, onUserSolution)
	}
	listeners.Store(e.handle, &listener{ctx: ctx, options: o, vars: e.vars})
	e.api.SetCallback(e.handle, trampoline(), e.handle)
	for _, kind := range kinds {
		e.api.StartCallback(e.handle, kind)
	}
	return func() {
		e.api.SetOption(e.handle, "output_flag", "false")
		for _, kind := range kinds {
			e.api.StopCallback(e.handle, kind)
		}
		listeners.Delete(e.handle)
	}
}

func (l *listener) hear(kind int32, message *byte, out *dataOut, in *dataIn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch kind {
	case onLog:
		lines := strings.Split(l.unfinished+native.String(message), "\n")
		l.unfinished = lines[len(lines)-1]
		for _, line := range lines[:len(lines)-1] {
			l.options.OnLog(line)
		}
		return
	case onMIPSolution:
		if l.options.OnSolution != nil && int(out.solutionSize) == l.vars {
			l.options.OnSolution(slices.Clone(unsafe.Slice(out.solution, l.vars)))
		}
		if in != nil {
			in.interrupt = 0 // HiGHS asserts that this callback does not interrupt
		}
		return
	case onUserSolution:
		if point := l.options.Tree.Heuristic(nil); point != nil && int(in.solutionSize) == len(point) {
			// Highs_setCallbackSolution would not do: this struct overwrites the flag that it sets.
			copy(unsafe.Slice(in.solution, len(point)), point)
			in.hasSolution = 1
		}
		in.interrupt = 0
		return
	case onMIPInterrupt:
		if l.options.OnProgress != nil {
			l.options.OnProgress(driver.Progress{Objective: out.primal, Bound: out.dual, Nodes: out.nodes})
		}
	}
	// The flag outlives a run, so it has to be cleared as well as set.
	in.interrupt = 0
	if l.ctx.Err() != nil {
		in.interrupt = 1
	}
}
