package convex

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/milp/milp/model"
)

// Square is (Σ Value[k] × variable Index[k] - Centre)².
type Square struct {
	Index  []int32
	Value  []float64
	Centre float64
}

// Slope returns the rate at which the square's inside changes along a direction.
func (s Square) Slope(d model.Point) (sum float64) {
	for k, j := range s.Index {
		sum += s.Value[k] * d[j]
	}
	return sum
}

// At returns the value of the square's inside.
func (s Square) At(p model.Point) float64 { return s.Slope(p) - s.Centre }

// Inside returns the square's inside as an expression, given the variable at each position.
func (s Square) Inside(variable func(j int) model.Var) model.Expr {
	inside := model.Const(-s.Centre)
	for k, j := range s.Index {
		inside = inside.PlusTerm(s.Value[k], variable(int(j)))
	}
	return inside
}

// Expansion is an objective as a linear part plus a sum of squares.
type Expansion struct {
	Constant float64
	Cost     []float64
	Squares  []Square
	// Switches gives, for each variable that is 0 whenever some binary is, that binary.
	// A semi-continuous variable is its own.
	Switches map[int32]int32
}

// Expand writes a's objective, whose form is f, for a solver of linear rows. It expands
// around the unconstrained optimum, moved within the bounds, so that large terms do not
// cancel. A block with switches stays at 0, and as much of it as can be goes into
// squares of single variables, for perspective cuts.
func (f *Form) Expand(a *model.Arrays) Expansion {
	e, centre := Expansion{Switches: switchesOf(a)}, make(model.Point, len(a.Cost))
	var centred []Square
	for _, b := range f.blocks {
		if !slices.ContainsFunc(b.vars, func(j int32) bool { _, ok := e.Switches[j]; return ok }) {
			centred = append(centred, b.squares(nil)...)
			continue
		}
		var shift []float64
		if len(b.vars) > 1 {
			shift = b.diagonal()
		}
		for i, d := range shift {
			if d > 0 {
				e.Squares = append(e.Squares, Square{Index: b.vars[i : i+1], Value: []float64{b.root[i] * math.Sqrt(d)}})
			}
		}
		e.Squares = append(e.Squares, b.squares(shift)...)
	}
	const newtonSteps = 3
	for range newtonSteps {
		weights, step := absorb(centred, gradient(a, centre)), make(model.Point, len(centre))
		for i, s := range slices.Backward(centred) {
			step[s.Index[0]] = (-weights[i]/2 - s.Slope(step)) / s.Value[0]
		}
		for j, d := range step {
			centre[j] += d
		}
	}
	for _, s := range centred {
		j := s.Index[0]
		centre[j] = min(max(centre[j], a.Lower[j]), a.Upper[j])
	}
	for _, s := range centred {
		s.Centre = s.Slope(centre)
		e.Squares = append(e.Squares, s)
	}
	e.Cost, e.Constant = gradient(a, centre), a.Objective(centre)
	for j, x := range centre {
		// A rounding error that is left of a slope must not look like a ray.
		if math.Abs(e.Cost[j]) <= 1e-13*math.Abs(a.Cost[j]) {
			e.Cost[j] = 0
		}
		e.Constant -= e.Cost[j] * x
	}
	return e
}

func switchesOf(a *model.Arrays) map[int32]int32 {
	switches := map[int32]int32{}
	for j, kind := range a.Kind {
		if kind.IsSemi() {
			switches[int32(j)] = int32(j)
		}
	}
	for i := range a.RowLower {
		k := a.Start[i]
		if a.Start[i+1] != k+2 {
			continue
		}
		for _, pair := range [][2]int32{{k, k + 1}, {k + 1, k}} {
			x, z, coef := a.Index[pair[0]], a.Index[pair[1]], a.Value[pair[0]]
			capped := coef > 0 && a.RowUpper[i] == 0 || coef < 0 && a.RowLower[i] == 0
			if capped && a.Lower[x] == 0 && a.Kind[z] == model.Integer && a.Lower[z] == 0 && a.Upper[z] == 1 {
				switches[x] = z
			}
		}
	}
	return switches
}

// diagonal returns a large diagonal that the scaled matrix can lose and stay convex.
// It maximises the trace plus a shrinking barrier, one entry at a time.
func (b *block) diagonal() []float64 {
	n := len(b.vars)
	shift, column := make([]float64, n), make([]float64, n)
	const work = 1e9
	sweeps := int(min(work/math.Pow(float64(n), 3), 240))
	factor, ok := lapack64.Potrf(b.shifted(slices.Repeat([]float64{1e-6}, n)))
	if !ok {
		return shift
	}
	inverse, _ := lapack64.Potri(factor)
	for sweep := range sweeps {
		barrier := 0.3 * math.Pow(0.003, float64(sweep)/float64(sweeps))
		for i := range n {
			for j := range n {
				column[j] = inverse.Data[min(i, j)*n+max(i, j)]
			}
			step := max(1/column[i]-barrier, -shift[i])
			shift[i] += step
			blas64.Syr(step/(1-step*column[i]), blas64.Vector{N: n, Inc: 1, Data: column}, inverse)
		}
	}
	if _, ok := lapack64.Potrf(b.shifted(shift)); !ok {
		clear(shift)
	}
	return shift
}
