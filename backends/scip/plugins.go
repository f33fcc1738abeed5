package scip

import (
	"strings"
	"sync"

	"github.com/ebitengine/purego"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/scip/internal/sciplib"
	"github.com/milp/milp/internal/native"
)

const pluginName = "go"

// The values of SCIP_EVENTTYPE.
const (
	eventPresolveRound = 0x40000
	eventNodeFocused   = 0x80000
	eventBoundImproved = 0x1000000
	eventLPSolved      = 0x2000000 | 0x4000000
	eventSolution      = 0x8000000 | 0x10000000

	// In the root's rounds of cuts the bound moves, and no node or LP event says so.
	eventProgress = eventNodeFocused | eventLPSolved | eventBoundImproved
)

// searches maps a SCIP to its running search.
var searches sync.Map

// with calls f on the search of a SCIP, if it has one, and returns the code for C.
func with(scip uintptr, f func(*search)) uintptr {
	if found, ok := searches.Load(scip); ok {
		s := found.(*search)
		f(s)
		if s.failed != nil {
			return uintptr(*s.failed)
		}
	}
	return uintptr(sciplib.Okay)
}

type hookSet struct{ message, toFile, begin, event, enforce, enforcePseudo, check, lock, separate, heuristic uintptr }

var (
	madeHooks hookSet
	makeHooks sync.Once
)

// hooks returns the callbacks. They are made once, since purego never frees one.
func hooks(api *sciplib.API) *hookSet {
	makeHooks.Do(func() {
		// SCIP would print its errors, which come back as codes too.
		api.MessageSetErrorPrinting(purego.NewCallback(func(_, _, _ uintptr) uintptr { return 0 }), 0)
		// SCIP's own handler, when quiet, writes to any file but the console. It is never freed.
		var writer uintptr
		api.CreateMessagehdlrDefault(&writer, 0, 0, 1) // without one, such files stay empty
		madeHooks = hookSet{
			toFile: purego.NewCallback(func(_, file uintptr, text *byte) uintptr {
				api.MessageFPrintInfo(writer, file, strings.ReplaceAll(native.String(text), "%", "%%"))
				return 0
			}),
			message: purego.NewCallback(func(handler, _ uintptr, text *byte) uintptr {
				return with(api.MessagehdlrGetData(handler), func(s *search) { s.log(native.String(text)) })
			}),
			begin: purego.NewCallback(func(scip, handler uintptr) uintptr {
				return with(scip, func(s *search) {
					s.ok(api.CatchEvent(scip, eventPresolveRound|eventProgress|eventSolution, handler, 0, nil))
				})
			}),
			event: purego.NewCallback(func(scip, _, event, _ uintptr) uintptr {
				return with(scip, func(s *search) { s.hear(event) })
			}),
			enforce: purego.NewCallback(func(scip, handler, _ uintptr, _, _ int32, infeasible uint32, result *int32) uintptr {
				return with(scip, func(s *search) { *result = s.enforce(handler, infeasible != 0) })
			}),
			enforcePseudo: purego.NewCallback(func(scip, _, _ uintptr, _, _ int32, infeasible, worse uint32, result *int32) uintptr {
				return with(scip, func(s *search) { *result = s.enforcePseudo(infeasible != 0, worse != 0) })
			}),
			check: purego.NewCallback(func(scip, _, _ uintptr, _ int32, sol uintptr, _, _, _, _ uint32, result *int32) uintptr {
				*result = resultFeasible
				return with(scip, func(s *search) { *result = s.check(sol) })
			}),
			lock: purego.NewCallback(func(scip, _, _ uintptr, kind, positive, negative int32) uintptr {
				return with(scip, func(s *search) { s.lock(kind, positive+negative) })
			}),
			separate: purego.NewCallback(func(scip, handler, _ uintptr, _, _ int32, result *int32) uintptr {
				return with(scip, func(s *search) { *result = s.separate(handler) })
			}),
			heuristic: purego.NewCallback(func(scip, heuristic uintptr, _, infeasible uint32, result *int32) uintptr {
				return with(scip, func(s *search) { *result = s.runHeuristics(heuristic, infeasible != 0) })
			}),
		}
	})
	return &madeHooks
}

func (in *instance) includePlugins(c *calls) {
	api, h := in.api, hooks(in.api)
	var messages, events, constraints, heuristic uintptr
	// What is meant for a file, such as that of visual/vbcfilename, comes as dialog.
	if c.ok(api.MessagehdlrCreate(&messages, 1, 0, 0, h.message, h.toFile, h.message, 0, in.scip)) {
		c.ok(api.SetMessagehdlr(in.scip, messages))
		c.ok(api.MessagehdlrRelease(&messages))
	}
	c.ok(api.IncludeDefaultPlugins(in.scip))
	if c.ok(api.IncludeEventhdlrBasic(in.scip, &events, pluginName, "reports to Go", h.event, 0)) {
		c.ok(api.SetEventhdlrInit(in.scip, events, h.begin))
	}
	// A separator sees a point last, once every other handler has passed it.
	const last, first, everyDepth, never, afterLPLoop = -9_000_000, 1_000_000, 1, -1, 0x004
	if in.lazy && c.ok(api.IncludeConshdlrBasic(in.scip, &constraints, pluginName, "lazy constraints", last, last, never, 0, h.enforce, h.enforcePseudo, h.check, h.lock, 0)) {
		c.ok(api.SetConshdlrSepa(in.scip, constraints, h.separate, 0, everyDepth, first, 0))
		c.ok(api.IncludeHeurBasic(in.scip, &heuristic, pluginName, "the user's heuristic", 'U', first, never, 0, never, afterLPLoop, 0, h.heuristic, 0))
	}
}

func (s *search) log(text string) {
	for line := range strings.Lines(text) {
		if s.o.OnLog != nil {
			s.o.OnLog(strings.TrimRight(line, "\n"))
		}
	}
}

func (s *search) hear(event uintptr) {
	api := s.api
	s.transformed.Store(true)
	kind := api.EventGetType(event)
	if kind&eventSolution != 0 && s.o.OnSolution != nil {
		s.o.OnSolution(s.point(api.EventGetSol(event)))
	}
	if kind&eventProgress != 0 && s.o.OnProgress != nil {
		s.o.OnProgress(driver.Progress{Objective: s.value(api.GetPrimalbound(s.scip)), Bound: s.value(api.GetDualbound(s.scip)), Nodes: api.GetNTotalNodes(s.scip)})
	}
	if s.ctx.Err() != nil {
		api.InterruptSolve(s.scip)
	}
}
