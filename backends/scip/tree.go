package scip

import (
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

// The values of SCIP_RESULT.
const (
	resultDidNotRun, resultDidNotFind = 1, 3
	resultFeasible, resultInfeasible  = 4, 5
	resultCutoff, resultSeparated     = 7, 8
	resultFoundSolution               = 15
)

// minViolation is the least violation for which a cut is worth adding to the LP.
const minViolation = 1e-5

// tree is the state of a search's callbacks.
type tree struct {
	// waiting holds the cuts from points that SCIP only asked about, when it takes no rows.
	waiting []driver.Cut
	// rejected is the last point of an LP that was cut off.
	rejected model.Point
	// heuristicsRan says that the heuristics have seen an LP. Only the first has its core searched.
	heuristicsRan bool
}

// lock keeps presolving from moving any variable, as a cut may hold it either way.
func (s *search) lock(kind, count int32) {
	if s.o.Tree.Integer == nil {
		return
	}
	for _, v := range s.vars {
		s.ok(s.api.AddVarLocksType(s.scip, v, kind, count, count))
	}
}

// judge asks the separator about a point.
func (s *search) judge(point model.Point) (cuts []driver.Cut, accepted bool) {
	if s.o.Tree.Integer == nil {
		return nil, true
	}
	return s.o.Tree.Integer(point)
}

func (s *search) check(sol uintptr) int32 {
	cuts, accepted := s.judge(s.point(sol))
	s.tree.waiting = append(s.tree.waiting, cuts...)
	if accepted {
		return resultFeasible
	}
	return resultInfeasible
}

func (s *search) enforcePseudo(infeasible, worse bool) int32 {
	switch {
	case worse:
		return resultDidNotRun
	case infeasible:
		return resultInfeasible
	}
	return s.check(0)
}

// enforce deals with a node whose LP has an integer point.
func (s *search) enforce(handler uintptr, infeasible bool) int32 {
	if infeasible {
		return resultFeasible // another handler has rejected the point, and SCIP will branch
	}
	point := s.point(0)
	cuts, accepted := s.judge(point)
	if accepted {
		return resultFeasible
	}
	// Cuts that the LP has already met within its tolerance leave it to branching.
	repeated := slices.Equal(point, s.tree.rejected)
	s.tree.rejected = point
	violated := slices.ContainsFunc(cuts, func(c driver.Cut) bool { return violation(c, point) > minViolation })
	if len(cuts) == 0 || repeated && !violated {
		return resultInfeasible
	}
	return s.addCuts(handler, cuts, nil)
}

func (s *search) separate(handler uintptr) int32 {
	if s.o.Tree.Cutoff != nil {
		s.limit(s.o.Tree.Cutoff())
	}
	cuts := s.tree.waiting
	s.tree.waiting = nil
	noCuts := s.o.Tree.Fractional == nil && cuts == nil
	if noCuts || s.ctx.Err() != nil {
		return resultDidNotRun
	}
	point := s.point(0)
	if s.o.Tree.Fractional != nil {
		cuts = append(cuts, s.o.Tree.Fractional(point)...)
	}
	return s.addCuts(handler, cuts, point)
}

// violation is relative, like SCIP's tolerance.
func violation(c driver.Cut, point model.Point) float64 {
	sum := dot(c.Index, c.Value, point)
	return max(c.Lower-sum, sum-c.Upper) / max(1, math.Abs(sum))
}

// addCuts puts cuts in SCIP's pool, and in the LP those that a point violates.
// Without a point, it forces all of them into the LP.
func (s *search) addCuts(handler uintptr, cuts []driver.Cut, point model.Point) int32 {
	api, result := s.api, int32(resultDidNotFind)
	for _, cut := range cuts {
		var row uintptr
		var infeasible uint32
		if !s.ok(api.CreateEmptyRowConshdlr(s.scip, &row, handler, s.label(), clamp(cut.Lower), clamp(cut.Upper), 0, 0, 1)) {
			break
		}
		s.ok(api.AddVarsToRow(s.scip, row, int32(len(cut.Index)), s.pick(cut.Index), cut.Value))
		if result != resultCutoff && (point == nil || violation(cut, point) > minViolation) {
			s.ok(api.AddRow(s.scip, row, 1, &infeasible))
			result = resultSeparated
			if infeasible != 0 {
				result = resultCutoff
			}
		}
		if infeasible == 0 && api.RowGetNNonz(row) > 0 {
			s.ok(api.AddPoolCut(s.scip, row))
		}
		s.ok(api.ReleaseRow(s.scip, &row))
	}
	return result
}

// runHeuristics shows the user's heuristic the point of a node's LP, and searches the core
// if that gives nothing.
func (s *search) runHeuristics(heuristic uintptr, infeasible bool) int32 {
	const optimal = 1
	if infeasible || s.api.HasCurrentNodeLP(s.scip) == 0 || s.api.GetLPSolstat(s.scip) != optimal {
		return resultDidNotRun
	}
	found := s.o.Tree.Heuristic != nil && s.offer(s.o.Tree.Heuristic(s.point(0)), heuristic)
	if !found && !s.tree.heuristicsRan && s.wantsCore() {
		found = s.offer(s.searchCore(), heuristic)
	}
	s.tree.heuristicsRan = true
	if found {
		return resultFoundSolution
	}
	return resultDidNotFind
}

// offer reports whether SCIP has taken a point, which may be nil.
func (s *search) offer(point model.Point, heuristic uintptr) bool {
	var stored uint32
	if point != nil {
		sol := s.solution(point, heuristic)
		s.ok(s.api.TrySolFree(s.scip, &sol, 0, 0, 1, 1, 1, &stored))
	}
	return stored != 0
}
