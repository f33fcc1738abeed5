package certificate

import (
	"fmt"
	"math"

	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// Box is the checker's state at one place in a tree: bounds on the variables, and the
// rows that hold there. [Check] walks a tree with one. It is exported so that a prover
// can try a move and see exactly what the checker will make of it.
//
// A Box is for one goroutine at a time, and its model must not change while it is used.
type Box struct {
	a model.Arrays
	// rowLower and rowUpper are the bounds of the model's rows, widened.
	rowLower, rowUpper []float64
	// extra holds the indicators' rows and then the cuts, widened.
	extra []Row
	// path holds the objective, and then the rows that splits have added.
	path []Row

	lower, upper []float64
	empty        bool
	trail        []change

	// coefs and touched hold a step's sum of rows, and are cleared after it.
	coefs   []sum
	touched []int32
	inSum   []bool
}

// change holds a variable's bounds from before they were narrowed.
type change struct {
	column       int32
	lower, upper float64
}

// NewBox returns the box at the root of a tree, with no cutoff. It reads a's rows,
// linear objective, sets and indicators. Leaving out any other constraint only makes a
// proof harder.
func NewBox(a model.Arrays) *Box {
	n := len(a.Cost)
	b := &Box{
		a: a, rowLower: make([]float64, len(a.RowLower)), rowUpper: make([]float64, len(a.RowLower)),
		lower: make([]float64, n), upper: make([]float64, n), coefs: make([]sum, n), inSum: make([]bool, n),
	}
	objective := Row{Lower: -model.Inf, Upper: model.Inf}
	for j, cost := range a.Cost {
		if a.Maximize {
			cost = -cost
		}
		if cost != 0 {
			objective.Index = append(objective.Index, int32(j))
			objective.Value = append(objective.Value, cost)
		}
		lower, upper := b.domain(int32(j))
		if a.Kind[j].IsSemi() {
			lower, upper = min(lower, 0), max(upper, 0)
		}
		b.lower[j], b.upper[j] = lower, upper
		b.empty = b.empty || lower > upper
	}
	b.path = []Row{objective}
	for i := range a.RowLower {
		row := b.widened(modelRow(&a, i))
		b.rowLower[i], b.rowUpper[i] = row.Lower, row.Upper
	}
	for _, indicator := range a.Indicators {
		b.extra = append(b.extra, b.widened(constraintRow(indicator.Then)))
	}
	return b
}

func modelRow(a *model.Arrays, i int) Row {
	from, to := a.Start[i], a.Start[i+1]
	return Row{a.Index[from:to], a.Value[from:to], a.RowLower[i], a.RowUpper[i]}
}

func constraintRow(c model.Constraint) Row {
	row := Row{Lower: c.Lower, Upper: c.Upper}
	for _, term := range c.Expr.Terms() {
		row.Index = append(row.Index, int32(term.Var.Index()))
		row.Value = append(row.Value, term.Coef)
	}
	return row
}

// domain returns a variable's bounds in the model, widened. A semi-continuous variable
// may be 0 as well.
func (b *Box) domain(j int32) (lower, upper float64) {
	lower, upper = b.a.Lower[j], b.a.Upper[j]
	if b.a.Kind[j].IsInteger() {
		return math.Ceil(lower - tolerance.WholeBound), math.Floor(upper + tolerance.WholeBound)
	}
	return lower - uncertainty(lower), upper + uncertainty(upper)
}

// largestValue is the most that a variable counts for when a row is widened, since a
// bound that stands for "no limit" must not swamp the row. [Box.Apply] allows for more
// where a variable is known to be larger.
const largestValue = 1e4

// reach returns the largest magnitude that the model allows a variable.
func reach(a *model.Arrays, j int32) float64 { return max(math.Abs(a.Lower[j]), math.Abs(a.Upper[j])) }

// widened returns a row with its bounds moved out by what rounding decimals can do to
// it. Without that, x + y = 0.3 could be proved infeasible for x = 0.1 and y = 0.2.
func (b *Box) widened(row Row) Row {
	margin := 0.0
	for k, j := range row.Index {
		if doubt := uncertainty(row.Value[k]); doubt > 0 {
			margin += doubt * min(reach(&b.a, j), largestValue)
		}
	}
	room := func(bound float64) float64 {
		if margin > 0 && !math.IsInf(bound, 0) {
			return margin + decimalError*math.Abs(bound)
		}
		return uncertainty(bound)
	}
	row.Lower -= room(row.Lower)
	row.Upper += room(row.Upper)
	return row
}

// AddCut makes a row part of the model, and returns its number.
func (b *Box) AddCut(cut Row) (int32, error) {
	if err := checkTerms(cut.Index, cut.Value, len(b.lower)); err != nil {
		return 0, err
	}
	if !(cut.Lower < model.Inf && cut.Upper > -model.Inf) {
		return 0, fmt.Errorf("a cut has the bounds %v and %v", cut.Lower, cut.Upper)
	}
	b.extra = append(b.extra, b.widened(cut))
	return int32(len(b.rowLower) + len(b.extra) - 1), nil
}

func checkTerms(index []int32, value []float64, vars int) error {
	if len(index) != len(value) {
		return fmt.Errorf("a sum has %d variables and %d coefficients", len(index), len(value))
	}
	for k, j := range index {
		if j < 0 || int(j) >= vars || !isFinite(value[k]) {
			return fmt.Errorf("a sum has %v times variable %d, of %d", value[k], j, vars)
		}
	}
	return nil
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Row returns the row of a number, and whether it holds here. A row that does not
// exist is empty, and one of an indicator holds once its binary is fixed.
func (b *Box) Row(number int32) (row Row, holds bool) {
	i, rows := int(number), len(b.rowLower)
	switch {
	case i < -len(b.path) || i >= rows+len(b.extra):
		return Row{}, false
	case i < 0:
		return b.path[-1-i], true
	case i < rows:
		row = modelRow(&b.a, i)
		row.Lower, row.Upper = b.rowLower[i], b.rowUpper[i]
		return row, true
	case i >= rows+len(b.a.Indicators):
		return b.extra[i-rows], true
	}
	indicator := &b.a.Indicators[i-rows]
	j := indicator.If.Index()
	return b.extra[i-rows], indicator.Is && b.lower[j] >= 1 || !indicator.Is && b.upper[j] <= 0
}

// Bounds returns the variables' bounds. The slices are the box's own, and follow its changes.
func (b *Box) Bounds() (lower, upper []float64) { return b.lower, b.upper }

// Empty reports whether the moves so far have shown that no solution is left.
func (b *Box) Empty() bool { return b.empty }

// narrow intersects a variable's bounds with an interval. An end that is NaN is ignored.
func (b *Box) narrow(j int32, from, to float64) {
	lower, upper, kind := b.lower[j], b.upper[j], b.a.Kind[j]
	if kind.IsInteger() {
		from, to = math.Ceil(from), math.Floor(to)
	}
	if from > lower {
		lower = from
	}
	if to < upper {
		upper = to
	}
	if kind.IsSemi() {
		lower, upper = b.skipGap(j, lower, upper)
	}
	if lower > upper {
		b.empty = true
	} else if lower != b.lower[j] || upper != b.upper[j] {
		b.trail = append(b.trail, change{j, b.lower[j], b.upper[j]})
		b.lower[j], b.upper[j] = lower, upper
	}
}

// skipGap moves the bounds of a semi-continuous variable out of the gap between 0 and its range.
func (b *Box) skipGap(j int32, lower, upper float64) (float64, float64) {
	from, to := b.domain(j)
	from, to = max(from, lower), min(to, upper)
	switch {
	case lower > 0 || upper < 0:
		return from, to
	case from > to:
		return 0, 0
	}
	return lower, upper
}

// Mark is a state of a [Box] that it can go back to.
type Mark struct {
	trail, path int
	empty       bool
}

// Mark returns the present state.
func (b *Box) Mark() Mark { return Mark{len(b.trail), len(b.path), b.empty} }

// Undo takes back every step and split since a mark, which must not have been undone
// itself. The cuts and the cutoff stay.
func (b *Box) Undo(to Mark) {
	for len(b.trail) > to.trail {
		last := b.trail[len(b.trail)-1]
		b.lower[last.column], b.upper[last.column] = last.lower, last.upper
		b.trail = b.trail[:len(b.trail)-1]
	}
	b.path, b.empty = b.path[:to.path], to.empty
}

// Narrowed calls visit for each narrowing since a mark, with the bounds before it.
func (b *Box) Narrowed(since Mark, visit func(column int32, lower, upper float64)) {
	for _, c := range b.trail[since.trail:] {
		visit(c.column, c.lower, c.upper)
	}
}
