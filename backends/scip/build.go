package scip

import (
	"math"
	"slices"
	"strconv"

	"github.com/milp/milp/backends/scip/internal/sciplib"
	"github.com/milp/milp/model"
)

// Constants of the C API.
const (
	infinity = 1e20

	binaryVar, integerVar, continuousVar = 0, 1, 3
	atLeast, atMost                      = 0, 1
)

func clamp(x float64) float64 { return min(max(x, -infinity), infinity) }

// label returns a C string that differs from every other of the search's.
func (s *search) label() *byte {
	s.labels++
	s.name = append(strconv.AppendInt(append(s.name[:0], 'n'), s.labels, 36), 0)
	return &s.name[0]
}

func (s *search) addVar(lower, upper, cost float64, kind int32) uintptr {
	var v uintptr
	if s.ok(s.api.CreateVarBasic(s.scip, &v, s.label(), clamp(lower), clamp(upper), cost, kind)) && s.ok(s.api.AddVar(s.scip, v)) {
		held := v // the problem holds the variable from here on
		s.ok(s.api.ReleaseVar(s.scip, &held))
	}
	return v
}

// addCons adds the constraint that create makes.
func (s *search) addCons(create func(cons *uintptr, name *byte) sciplib.Code) {
	var cons uintptr
	if s.failed == nil && s.ok(create(&cons, s.label())) {
		s.ok(s.api.AddCons(s.scip, cons))
		s.ok(s.api.ReleaseCons(s.scip, &cons))
	}
}

// pick returns SCIP's variables at some positions, until its next call.
func (s *search) pick(index []int32) []uintptr {
	s.picked = s.picked[:0]
	for _, j := range index {
		s.picked = append(s.picked, s.vars[j])
	}
	return s.picked
}

// build gives SCIP the problem, unless the context ends first.
func (s *search) build() {
	api, a := s.api, *s.a
	if s.convex != nil {
		a.Cost, a.Constant = s.convex.Cost, s.convex.Constant
	}
	s.ok(api.CreateProbBasic(s.scip, "model"))
	for j, kind := range a.Kind {
		lower, upper, code := a.Lower[j], a.Upper[j], int32(continuousVar)
		if kind.IsSemi() {
			lower, upper = min(lower, 0), max(upper, 0)
		}
		if kind.IsInteger() && lower >= 0 && upper <= 1 {
			code = binaryVar
		} else if kind.IsInteger() {
			code = integerVar
		}
		s.vars = append(s.vars, s.addVar(lower, upper, a.Cost[j]*s.unit, code))
		if s.failed != nil || j%1024 == 0 && s.ctx.Err() != nil {
			return
		}
	}
	s.ok(api.AddOrigObjoffset(s.scip, a.Constant*s.unit))
	for v, priority := range s.o.Priorities {
		s.ok(api.ChgVarBranchPriority(s.scip, s.vars[v.Index()], int32(min(max(priority, math.MinInt32/2), math.MaxInt32/2))))
	}
	for i, lower := range a.RowLower {
		if i%1024 == 0 && s.ctx.Err() != nil {
			return
		}
		if from, to := a.Start[i], a.Start[i+1]; lower > -infinity || a.RowUpper[i] < infinity {
			s.addCons(func(cons *uintptr, name *byte) sciplib.Code {
				return api.CreateConsBasicLinear(s.scip, cons, name, to-from, s.pick(a.Index[from:to]), a.Value[from:to], clamp(lower), clamp(a.RowUpper[i]))
			})
		}
	}
	s.addLots()
	s.addSets()
	s.addIndicators()
	s.addQuadratic()
	s.addQuadRows()
}

// addLots says of each semi-continuous variable that it is at 0, or past the gap.
func (s *search) addLots() {
	for j, kind := range s.a.Kind {
		bounds := []float64{0, s.a.Lower[j]}
		if s.a.Upper[j] < 0 {
			bounds = []float64{s.a.Upper[j], 0}
		}
		if kind.IsSemi() && bounds[0] < bounds[1] {
			s.addCons(func(cons *uintptr, name *byte) sciplib.Code {
				return s.api.CreateConsBasicBounddisjunction(s.scip, cons, name, 2, []uintptr{s.vars[j], s.vars[j]}, []int32{atMost, atLeast}, bounds)
			})
		}
	}
}

func (s *search) addSets() {
	for _, set := range s.a.Sets {
		if len(set.Vars) <= set.Type {
			continue
		}
		var vars []uintptr
		var order []float64
		for k, v := range set.Vars {
			vars = append(vars, s.vars[v.Index()])
			order = append(order, float64(k+1))
			// SCIP would branch for ever on a member that presolving has replaced by a sum.
			s.ok(s.api.MarkDoNotMultaggrVar(s.scip, s.vars[v.Index()]))
		}
		create := s.api.CreateConsBasicSOS1
		if set.Type == 2 {
			create = s.api.CreateConsBasicSOS2
		}
		s.addCons(func(cons *uintptr, name *byte) sciplib.Code {
			return create(s.scip, cons, name, int32(len(vars)), vars, order)
		})
	}
}

func (s *search) addIndicators() {
	for _, c := range s.a.Indicators {
		binary := s.vars[c.If.Index()]
		if !c.Is {
			s.ok(s.api.GetNegatedVar(s.scip, binary, &binary))
		}
		terms, largest := c.Then.Expr.Terms(), 0.0
		for _, t := range terms {
			largest = max(largest, math.Abs(t.Coef))
		}
		// SCIP drops tiny coefficients, so a row of them is scaled up.
		_, exponent := math.Frexp(largest)
		factor := math.Ldexp(1, max(-exponent, 0))
		s.addIndicator(binary, c.Then.Expr.Times(-factor), -factor*c.Then.Lower)
		s.addIndicator(binary, c.Then.Expr.Times(factor), factor*c.Then.Upper)
	}
}

// addIndicator says that sum is at most bound where the binary is 1.
func (s *search) addIndicator(binary uintptr, sum model.Expr, bound float64) {
	if bound >= infinity {
		return
	}
	index, values := flatten(sum)
	s.addCons(func(cons *uintptr, name *byte) sciplib.Code {
		code := s.api.CreateConsBasicIndicator(s.scip, cons, name, binary, int32(len(index)), s.pick(index), values, bound)
		if code == sciplib.Okay {
			// SCIP has made a slack variable, and refuses a point that leaves it at 0.
			s.vars = append(s.vars, s.api.GetSlackVarIndicator(*cons))
			s.added = append(s.added, func(p model.Point) float64 { return max(dot(index, values, p)-bound, 0) })
		}
		return code
	})
}

// flatten returns the positions and coefficients of the terms of e.
func flatten(e model.Expr) (index []int32, values []float64) {
	for _, t := range e.Terms() {
		index = append(index, int32(t.Var.Index()))
		values = append(values, t.Coef)
	}
	return index, values
}

func dot(index []int32, values []float64, point model.Point) (sum float64) {
	for k, j := range index {
		sum += values[k] * point[j]
	}
	return sum
}

// solution returns a point as SCIP has it.
func (s *search) solution(point model.Point, heuristic uintptr) (sol uintptr) {
	point = slices.Clip(point)
	for _, value := range s.added {
		point = append(point, value(point))
	}
	if s.ok(s.api.CreateOrigSol(s.scip, &sol, heuristic)) {
		s.ok(s.api.SetSolVals(s.scip, sol, int32(len(point)), s.vars, point))
	}
	return sol
}

// point reads a solution, or the node's LP if sol is 0.
func (s *search) point(sol uintptr) model.Point {
	point := make(model.Point, len(s.a.Cost))
	s.ok(s.api.GetSolVals(s.scip, sol, int32(len(point)), s.vars, point))
	return point
}
