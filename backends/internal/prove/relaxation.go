package prove

import (
	"context"
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// relaxation keeps a solver's LP in step with a box. The LP is only a source of
// multipliers, so it may differ from the model in any way that helps the solver: it is
// scaled, and lacks fixed variables, redundant rows, huge bounds and big Ms.
//
// It serves for any box within the one at which it was made.
type relaxation struct {
	*layout
	box   *certificate.Box
	work  *Work
	newLP func(model.Arrays) (driver.LP, error)

	lp   driver.LP
	rows []lpRow
	// lower, upper and costs are the LP's, by its own columns and in its own units.
	lower, upper, costs []float64
	nonzeros            int

	tolerance float64
	// shifted says that shiftCosts has been tried, and withHuge that huge bounds go to the LP after all.
	shifted, withHuge bool
	// feasibility says that the LP has no costs for now.
	feasibility bool
}

// layout says how the model's variables appear in an LP. It never changes.
type layout struct {
	a *model.Arrays
	// baseLower and baseUpper are the bounds of the box at which it was made.
	baseLower, baseUpper []float64
	// columns lists the variables that the LP has, and position is the reverse, or -1.
	columns, position []int32
	// unit is the amount of each variable that the LP sees as 1.
	unit []float64
	// The model's objective is constant + costUnit × the LP's.
	constant, costUnit float64
	// tracked marks the variables whose every bound goes to the LP. Another's goes only
	// if it is fixed, since the rows imply it anyway.
	tracked []bool
	hasWide bool
}

// huge is the size, in an LP's units, from which a bound does a solver more harm than good.
const huge = 1e8

// newRelaxation makes an LP of some rows, at the worker's present box. It returns nil if
// there is no variable, or the solver refuses it.
func (w *worker) newRelaxation(ctx context.Context, numbers []int32, careful bool) *relaxation {
	if len(w.a.Cost) == 0 {
		return nil
	}
	r := &relaxation{layout: w.newLayout(ctx, careful || w.hard), box: w.box, work: &w.work, newLP: w.NewLP, tolerance: 1e-7}
	if careful {
		r.tolerance = 1e-9
	}
	for _, j := range r.columns {
		r.costs = append(r.costs, w.a.Cost[j]*r.unit[j]/r.costUnit)
	}
	for _, number := range numbers {
		r.rows = append(r.rows, r.newRow(number))
	}
	r.rows = slices.DeleteFunc(r.rows, r.redundant)
	if !r.load(w.firstBasis(ctx, r)) {
		return nil
	}
	return r
}

// firstBasis returns the optimal basis of a large LP, or nil. A solver finds that much sooner
// with its presolve, which the LPs of a tree do without.
func (w *worker) firstBasis(ctx context.Context, r *relaxation) []driver.BasisStatus {
	const large = 3000
	if r.size().lines < large {
		return nil
	}
	a := r.arrays()
	out := w.SolveLP(ctx, a, false)
	w.work += size{r.size().lines, len(a.Value)}.solving(out.Iterations) / 2
	return out.Basis
}

func (w *worker) newLayout(ctx context.Context, scaled bool) *layout {
	lower, upper := w.box.Bounds()
	l := &layout{
		a: &w.a, baseLower: slices.Clone(lower), baseUpper: slices.Clone(upper),
		position: make([]int32, len(lower)), unit: slices.Repeat([]float64{1}, len(lower)), tracked: make([]bool, len(lower)),
	}
	if scaled {
		l.unit = w.fitUnits(ctx)
	}
	steepest := 0.0
	for j, cost := range w.a.Cost {
		l.tracked[j] = w.a.Kind[j] != model.Continuous
		// An LP needs one column, even if it is fixed.
		if lower[j] == upper[j] && (len(l.columns) > 0 || j < len(lower)-1) {
			l.position[j] = -1
			l.constant += cost * lower[j]
			continue
		}
		l.position[j] = int32(len(l.columns))
		l.columns = append(l.columns, int32(j))
		reach := max(-lower[j], upper[j])
		if reach > 0 && reach < l.unit[j]/1024 {
			l.unit[j] = powerOfTwo(reach)
		}
		l.hasWide = l.hasWide || reach > wide*min(l.unit[j], 1)
		steepest = max(steepest, math.Abs(cost)*l.unit[j])
	}
	for _, set := range w.a.Sets {
		for _, v := range set.Vars {
			l.tracked[v.Index()] = true
		}
	}
	// Solvers' tolerances are absolute, so costs are scaled down only if they must be.
	l.costUnit = 1
	if steepest > 0 {
		l.costUnit = powerOfTwo(max(min(steepest, 1), steepest/huge))
	}
	return l
}

// fitUnits returns a unit for each variable. Bounds that stand for "no limit" say nothing
// about those, and nor do the wide ones that propagation derives from them.
func (w *worker) fitUnits(ctx context.Context) []float64 {
	w.work += 60 * perTerm * Work(len(w.a.Value)+len(w.a.Cost))
	modest, _ := condition.Apply(ctx, w.a, condition.Plan{Bounds: condition.Dropped}, model.Inf) // only scaling can fail
	a := modest.Arrays
	a.Lower, a.Upper = slices.Clone(a.Lower), slices.Clone(a.Upper)
	lower, upper := w.box.Bounds()
	for j := range lower {
		if max(-lower[j], upper[j]) <= wide {
			a.Lower[j], a.Upper[j] = lower[j], upper[j]
		}
	}
	return condition.NewScale(ctx, &a, false).Column
}

// powerOfTwo returns a power of two near x, by which numbers can be scaled exactly.
func powerOfTwo(x float64) float64 {
	_, exponent := math.Frexp(x)
	return math.Ldexp(1, exponent-1)
}

// load makes the solver's LP from r.rows, and reports whether the solver took it.
func (r *relaxation) load(basis []driver.BasisStatus) bool {
	a := r.arrays()
	r.lower, r.upper, r.nonzeros = slices.Clone(a.Lower), slices.Clone(a.Upper), len(a.Value)
	for i := range r.rows {
		r.rows[i].lower, r.rows[i].upper = a.RowLower[i], a.RowUpper[i]
	}
	*r.work += 2 * r.size().solving(0)
	lp, err := r.newLP(a)
	if err != nil {
		return false
	}
	r.close()
	r.lp = lp
	r.startFrom(basis)
	return true
}

// startFrom gives the LP a basis for its next solve, if that still fits. Both may be nil.
func (r *relaxation) startFrom(basis []driver.BasisStatus) {
	if r == nil || len(basis) != r.size().lines {
		return
	}
	basics := 0
	for _, status := range basis {
		if status == driver.Basic {
			basics++
		}
	}
	if basics == len(r.rows) {
		r.lp.SetBasis(basis)
	}
}

// arrays returns the LP as it should be at the present box.
func (r *relaxation) arrays() model.Arrays {
	a := model.Arrays{Cost: slices.Clone(r.costs), Kind: make([]model.Kind, len(r.columns)), Start: []int32{0}}
	for _, j := range r.columns {
		lower, upper := r.boundsOf(j)
		a.Lower, a.Upper = append(a.Lower, lower), append(a.Upper, upper)
	}
	for i := range r.rows {
		row := &r.rows[i]
		lower, upper := r.sidesOf(row)
		a.RowLower, a.RowUpper = append(a.RowLower, lower), append(a.RowUpper, upper)
		a.Index, a.Value = append(a.Index, row.index...), append(a.Value, row.value...)
		a.Start = append(a.Start, int32(len(a.Index)))
	}
	return a
}

func (r *relaxation) size() size { return size{len(r.columns) + len(r.rows), r.nonzeros} }

func (r *relaxation) close() {
	if r != nil && r.lp != nil {
		r.lp.Close()
		r.lp = nil
	}
}

// copyFor returns the same LP for another worker's box, or nil.
func (r *relaxation) copyFor(box *certificate.Box, work *Work) *relaxation {
	c := *r
	c.lp, c.rows, c.work = nil, slices.Clone(r.rows), work
	if !c.load(r.lp.Basis()) {
		return nil
	}
	c.box = box
	return &c
}

// boundsOf returns the bounds that the LP should have for a variable.
func (r *relaxation) boundsOf(j int32) (lower, upper float64) {
	boxLower, boxUpper := r.box.Bounds()
	lower, upper = boxLower[j], boxUpper[j]
	if !r.tracked[j] && upper-lower > 1e-9*r.unit[j] {
		lower, upper = r.baseLower[j], r.baseUpper[j]
	}
	return r.withoutHuge(lower/r.unit[j], upper/r.unit[j])
}

func (r *relaxation) withoutHuge(lower, upper float64) (float64, float64) {
	limit := huge
	if r.withHuge {
		limit = condition.Infinite
	}
	if lower <= -limit && upper > lower/2 {
		lower = -model.Inf
	}
	if upper >= limit && lower < upper/2 {
		upper = model.Inf
	}
	return lower, upper
}

// changes collects new bounds for an LP's columns or rows.
type changes struct {
	index        []int32
	lower, upper []float64
}

func (c *changes) add(k int, lower, upper float64) {
	c.index, c.lower, c.upper = append(c.index, int32(k)), append(c.lower, lower), append(c.upper, upper)
}

// sync gives the LP the bounds that differ from those that it has.
func (r *relaxation) sync() {
	var columns, rows changes
	for k, j := range r.columns {
		lower, upper := r.boundsOf(j)
		if lower != r.lower[k] || upper != r.upper[k] {
			r.lower[k], r.upper[k] = lower, upper
			columns.add(k, lower, upper)
		}
	}
	for i := range r.rows {
		row := &r.rows[i]
		lower, upper := r.sidesOf(row)
		if lower != row.lower || upper != row.upper {
			row.lower, row.upper = lower, upper
			rows.add(i, lower, upper)
		}
	}
	if columns.index != nil {
		r.lp.SetBounds(columns.index, columns.lower, columns.upper)
	}
	if rows.index != nil {
		r.lp.SetRowBounds(rows.index, rows.lower, rows.upper)
	}
}

// add appends rows that dropSlack may remove again.
func (r *relaxation) add(numbers []int32) {
	var cuts []driver.Cut
	for _, number := range numbers {
		row := r.newRow(number)
		row.removable = true
		row.lower, row.upper = r.sidesOf(&row)
		r.rows = append(r.rows, row)
		r.nonzeros += len(row.index)
		cuts = append(cuts, driver.Cut{Index: row.index, Value: row.value, Lower: row.lower, Upper: row.upper})
	}
	if cuts != nil {
		r.lp.AddRows(cuts)
	}
}

// dropSlack removes the added rows that did not bind at the last solve.
func (r *relaxation) dropSlack() {
	basis := r.lp.Basis()
	if basis == nil {
		return
	}
	all := r.rows
	kept, keptBasis := []lpRow{}, slices.Clone(basis[:len(r.columns)])
	for i, row := range all {
		if status := basis[len(r.columns)+i]; !row.removable || status != driver.Basic {
			kept, keptBasis = append(kept, row), append(keptBasis, status)
		}
	}
	if len(kept) == len(all) {
		return
	}
	before := *r
	r.rows = kept
	if !r.load(keptBasis) {
		*r = before
	}
}

// lazyRows returns the numbers of the lazy cuts that the LP has.
func (r *relaxation) lazyRows(w *worker) (numbers []int32) {
	for i := 0; r != nil && i < len(r.rows); i++ {
		if number := r.rows[i].number; int(number) >= w.fixedRows() {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

// modelRows returns the numbers of the model's rows and indicators.
func (w *worker) modelRows() []int32 {
	numbers := make([]int32, w.fixedRows())
	for i := range numbers {
		numbers[i] = int32(i)
	}
	return numbers
}
