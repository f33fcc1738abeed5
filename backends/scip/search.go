package scip

import (
	"context"
	"fmt"
	"maps"
	"math"
	"sync/atomic"
	"time"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/convex"
	"github.com/milp/milp/backends/internal/interrupt"
	"github.com/milp/milp/backends/scip/internal/sciplib"
	"github.com/milp/milp/model"
)

// The values of SCIP_STATUS.
const (
	statusOptimal, statusInfeasible, statusUnbounded, statusEither = 1, 2, 3, 4
	statusInterrupt, statusTerminate                               = 10, 11
	statusNodes, statusStalledNodes                                = 20, 22
	statusTime, statusGap, statusRestarts                          = 23, 25, 30
)

// search is one run of SCIP's tree search.
type search struct {
	*instance
	calls
	ctx context.Context
	a   *model.Arrays
	o   driver.Options

	vars []uintptr
	// added gives the value of each variable that is not the model's, from those before it.
	added []func(model.Point) float64
	// convex is set for a convex quadratic objective.
	convex *convex.Expansion
	// unit times the objective is the one that SCIP has.
	unit float64
	// cutoff is the objective limit that SCIP has.
	cutoff float64
	// transformed says that SCIP has the LP that it keeps to the end.
	transformed atomic.Bool
	tree        tree

	labels int64
	name   []byte
	picked []uintptr
}

// largeModel is the count of coefficients past which an idle instance would hold
// too much memory.
const largeModel = 20_000

func (e *engine) search(ctx context.Context, o driver.Options) (driver.Outcome, error) {
	out := driver.Outcome{Status: driver.Unknown, Bound: -model.Inf}
	in, err := acquire(e.api, o.Tree != nil)
	if err != nil {
		return out, err
	}
	s := &search{instance: in, ctx: ctx, a: &e.a, o: o, cutoff: model.Inf, unit: objectiveUnit(&e.a)}
	if len(s.a.Quadratic) > 0 {
		if form := convex.New(s.a); form != nil {
			s.convex = new(form.Expand(s.a))
		}
	}
	searches.Store(in.scip, s)
	defer func() {
		large := len(e.a.Value) > largeModel || out.Nodes > 1000
		failed := s.failed != nil
		// Freeing the problem calls back, to take the locks off.
		freed := s.api.FreeProb(in.scip) == sciplib.Okay
		in.discard = large || failed || !freed
		searches.Delete(in.scip)
		in.release()
	}()
	for _, params := range s.params() {
		if err := in.set(params); err != nil {
			return out, err
		}
	}
	s.build()
	if s.failed != nil || ctx.Err() != nil {
		return out, s.err()
	}
	if o.Start != nil {
		var stored uint32
		sol := s.solution(o.Start, 0)
		s.ok(s.api.AddSolFree(s.scip, &sol, &stored))
	}
	if o.Cutoff != nil {
		s.limit(*o.Cutoff)
	}
	stop := interrupt.Repeat(ctx, func() {
		s.api.InterruptSolve(s.scip)
		if s.transformed.Load() {
			s.api.InterruptLP(s.scip, 1)
		}
	})
	code := s.api.Solve(s.scip)
	stop()
	if !s.ok(code) && ctx.Err() != nil {
		return out, nil
	}
	if s.failed != nil {
		return out, s.err()
	}
	out, err = s.outcome()
	return out, err
}

func (s *search) limit(cutoff float64) {
	if cutoff < s.cutoff && math.Abs(cutoff) < infinity {
		s.cutoff = cutoff
		s.ok(s.api.SetObjlimit(s.scip, cutoff*s.unit))
	}
}

// params returns the parameters to set, in order: defaults, the user's, and then
// those that the answer depends on.
func (s *search) params() []map[string]any {
	o := s.o
	usual := map[string]any{"limits/gap": o.Gap, "limits/absgap": max(o.AbsoluteGap, 1e-7), "randomization/randomseedshift": o.Seed & math.MaxInt32}
	usual["lp/presolving"] = false // the LP solver's own prints its troubles
	if o.OnLog == nil {
		usual["display/verblevel"] = 0
	}
	if deadline, ok := s.ctx.Deadline(); ok {
		// The searches that SCIP's heuristics start heed this, and no interrupt.
		usual["limits/time"] = max(time.Until(deadline).Seconds(), 0) + 0.02
	}
	if o.Tolerance > 0 {
		// In trouble SCIP tightens this a thousandfold, and its LP solver prints a
		// complaint about any tolerance below 1e-10.
		usual["numerics/feastol"] = max(o.Tolerance, 1.01e-7)
		usual["numerics/sumepsilon"] = max(o.Tolerance, 1e-7)
	}
	if nonlinear(s.a) {
		// Tangents never close the gap further than the tolerance on their rows.
		usual["limits/gap"] = max(o.Gap, 5e-7)
		usual["limits/absgap"] = max(min(1e-5*float64(len(s.a.Cost)), 5e-7*s.unit), o.AbsoluteGap*s.unit)
		usual["constraints/nonlinear/tightenlpfeastol"] = false
	}
	if len(s.a.QuadRows) > 0 {
		// After presolving quadratic rows, SCIP now and then loses the optimum, and no
		// certificate would show it.
		usual["presolving/maxrounds"] = 0
	}
	if s.convex != nil && len(s.a.QuadRows) == 0 {
		// A tangent always cuts a point off, so branching on continuous variables is a waste.
		for _, name := range []string{"weakcutthreshold", "weakcutminviolfactor", "enfoauxviolfactor"} {
			usual["constraints/nonlinear/"+name] = 0
		}
		usual["lp/scaling"] = 2
	}
	if s.wide() {
		// Columns that reduced costs have fixed stay in the LP until a restart.
		usual["presolving/subrestartfac"] = 0.3
	}
	needed := map[string]any{"misc/catchctrlc": false}
	if o.SecondPath {
		maps.Copy(needed, map[string]any{
			"emphasis/presolving": "off", "emphasis/heuristics": "off", "misc/usesymmetry": 0, "conflict/enable": false,
			"randomization/randomseedshift": (o.Seed + 1) & math.MaxInt32,
		})
	}
	if o.Tree != nil && o.Tree.Integer != nil {
		// These reason as if they saw every row, and remove points that a separator wants.
		maps.Copy(needed, map[string]any{
			"misc/usesymmetry": 0, "misc/allowstrongdualreds": false, "misc/allowweakdualreds": false, "presolving/implint/maxrounds": 0,
			"constraints/components/maxprerounds": 0, "constraints/components/propfreq": -1,
		})
	}
	if frequency := "constraints/" + pluginName + "/sepafreq"; o.Tree != nil && o.Native[frequency] == nil {
		needed[frequency] = 1 // an emphasis is for SCIP's own separators
	}
	if o.Tree != nil && o.Tree.Heuristic != nil {
		needed["heuristics/"+pluginName+"/freq"] = 1
	} else if s.wantsCore() {
		needed["heuristics/"+pluginName+"/freq"] = 0 // at the root alone
	}
	return []map[string]any{usual, o.Native, needed}
}

// value turns a value of SCIP's objective into one of the model's.
func (s *search) value(x float64) float64 {
	if math.Abs(x) >= infinity {
		return math.Copysign(model.Inf, x)
	}
	return x / s.unit
}

func (s *search) outcome() (driver.Outcome, error) {
	api := s.api
	out := driver.Outcome{Status: driver.Unknown, Bound: -model.Inf}
	const transformed = 3
	if api.GetStage(s.scip) < transformed {
		return out, nil
	}
	out.Nodes = api.GetNTotalNodes(s.scip)
	out.Bound = s.value(api.GetDualbound(s.scip))
	const presolving = 5
	if api.GetStage(s.scip) >= presolving && out.Nodes > 0 {
		out.Iterations = api.GetNLPIterations(s.scip)
	}
	if best := api.GetBestSol(s.scip); best != 0 {
		out.Point = s.point(best)
	}
	switch status := api.GetStatus(s.scip); {
	case status == statusGap && out.Point == nil:
		out.Stop = driver.StopSolverLimit
	case status == statusOptimal, status == statusGap && s.o.Native["limits/gap"] == nil && s.o.Native["limits/absgap"] == nil:
		out.Status = driver.Optimal
	case status == statusInfeasible:
		out.Status, out.Point = driver.Infeasible, nil
	case status == statusUnbounded, status == statusEither:
		out.Status, out.Point = driver.Unbounded, nil
	case status == statusInterrupt, status == statusTerminate:
		out.Stop = driver.StopInterrupt
	case status == statusTime:
		out.Stop = driver.StopTimeLimit
	case status >= statusNodes && status <= statusStalledNodes:
		out.Stop = driver.StopNodeLimit
	case status > statusTime && status <= statusRestarts:
		out.Stop = driver.StopSolverLimit
	default:
		return out, fmt.Errorf("%w: SCIP ended with status %d", driver.ErrNumerical, status)
	}
	return out, s.err()
}
