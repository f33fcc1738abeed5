package prove

import (
	"math"

	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// Every cut here is the mixed-integer rounding of a sum of rows (Marchand and Wolsey,
// "Aggregation and mixed integer rounding to solve MIPs"). The sum is written as
//
//	Σ coef × t = side,
//
// where each t ≥ 0 is the distance of a variable, or of a row, from one of its bounds.
// Its rounding is a split cut, so it comes with multipliers for both sides of a split.

// rounder makes cuts at one point of an LP.
type rounder struct {
	*worker
	r     *relaxation
	point model.Point
	// activity and whole hold, for each of the LP's rows, its sum at the point, and
	// whether that is whole at every solution.
	activity []float64
	whole    []bool
	// sum, cutSum and splitSum are room for sums of rows.
	sum, cutSum, splitSum sparse
	distances             []distance
}

// weighted is one of an LP's rows in a sum.
type weighted struct {
	row    int
	weight float64
}

// distance is t = sign × (a variable or a row - bound).
type distance struct {
	// column is the variable, or -1 for the LP's row number row.
	column      int32
	row         int
	sign, bound float64
	// other is the distance to the other bound, which may be infinite.
	other       float64
	coef, value float64
	whole       bool
}

// sparse is a vector over the model's variables.
type sparse struct {
	value, size []float64
	index       []int32
}

func newSparse(n int) sparse { return sparse{value: make([]float64, n), size: make([]float64, n)} }

func (s *sparse) add(j int32, x float64) {
	if x == 0 {
		return
	}
	if s.size[j] == 0 {
		s.index = append(s.index, j)
	}
	s.value[j] += x
	s.size[j] += math.Abs(x)
}

func (s *sparse) addRow(row certificate.Row, weight float64) {
	for k, j := range row.Index {
		s.add(j, weight*row.Value[k])
	}
}

// cancelled reports whether an entry is only the rounding error of its terms.
func (s *sparse) cancelled(j int32) bool { return math.Abs(s.value[j]) <= 1e-11*s.size[j] }

func (s *sparse) clear() {
	for _, j := range s.index {
		s.value[j], s.size[j] = 0, 0
	}
	s.index = s.index[:0]
}

// separateRounding returns cuts that a point of the LP violates. Each kind may take a budget of work.
func (w *worker) separateRounding(r *relaxation, point model.Point, budget Work) []*cut {
	n := len(point)
	w.clamp(point)
	d := &rounder{worker: w, r: r, point: point, sum: newSparse(n), cutSum: newSparse(n), splitSum: newSparse(n)}
	for i := range r.rows {
		row := d.source(i)
		activity, whole := 0.0, true
		for k, j := range row.Index {
			activity += row.Value[k] * point[j]
			whole = whole && w.a.Kind[j].IsInteger() && row.Value[k] == math.Trunc(row.Value[k])
		}
		d.activity, d.whole = append(d.activity, activity), append(d.whole, whole)
	}
	return append(d.aggregationCuts(w.work+budget), d.gomoryCuts(w.work+budget)...)
}

func (d *rounder) source(i int) certificate.Row {
	row, _ := d.box.Row(d.r.rows[i].number)
	return row
}

// usable reports whether one of the LP's rows may be part of a cut.
func (d *rounder) usable(i int) bool {
	_, holds := d.box.Row(d.r.rows[i].number)
	return holds && d.r.rows[i].switches == nil
}

// addUp puts a sum of rows in d.sum.
func (d *rounder) addUp(rows []weighted) {
	d.sum.clear()
	for _, y := range rows {
		row := d.source(y.row)
		d.sum.addRow(row, y.weight)
		d.work += perTerm * Work(4+len(row.Index))
	}
}

// measure writes a sum of rows in distances from the nearest bounds, and returns its
// side. It fails if a variable in the sum has no bound.
func (d *rounder) measure(rows []weighted) (side float64, ok bool) {
	d.addUp(rows)
	d.distances = d.distances[:0]
	add := func(t distance, x, lower, upper float64) bool {
		t.sign, t.bound, t.other = 1, lower, upper-lower
		if upper-x < x-lower {
			t.sign, t.bound = -1, upper
		}
		side -= t.coef * t.bound
		t.coef, t.value = t.sign*t.coef, max(t.sign*(x-t.bound), 0)
		t.whole = t.whole && t.bound == math.Trunc(t.bound)
		d.distances = append(d.distances, t)
		return math.Abs(t.bound) < huge*1000
	}
	lower, upper := d.box.Bounds()
	for _, j := range d.sum.index {
		t := distance{column: j, coef: d.sum.value[j], whole: d.a.Kind[j].IsInteger()}
		if !d.sum.cancelled(j) && !add(t, d.point[j], lower[j], upper[j]) {
			return 0, false
		}
	}
	for _, y := range rows {
		row := d.source(y.row)
		if !add(distance{column: -1, row: y.row, coef: -y.weight, whole: d.whole[y.row]}, d.activity[y.row], row.Lower, row.Upper) {
			return 0, false
		}
	}
	return side, true
}

// fixed reports whether the distance is always 0, as that of an equality is.
func (t *distance) fixed() bool { return t.other <= 1e-10*(1+math.Abs(t.bound)) }

// rounded returns a distance's coefficients in the cut and in its split, for the sum
// times a factor, whose side then has a fractional part.
func (t *distance) rounded(factor, fraction float64) (inCut, inSplit float64) {
	coef := factor * t.coef
	switch {
	case t.fixed():
		return 0, 0
	case !t.whole:
		return min(coef, 0) / (1 - fraction), 0
	}
	below := math.Floor(coef)
	if excess := coef - below - fraction; excess > 0 {
		return below + excess/(1-fraction), below + 1
	}
	return below, below
}

// depth estimates the efficacy of the rounding of d.distances times a factor.
func (d *rounder) depth(side, factor float64) float64 {
	below := math.Floor(factor * side)
	fraction := factor*side - below
	if fraction < 0.02 || fraction > 0.98 || math.Abs(below) > huge {
		return 0
	}
	d.work += perTerm * Work(len(d.distances))
	violation, squares := -below, 0.0
	for k := range d.distances {
		t := &d.distances[k]
		coef, _ := t.rounded(factor, fraction)
		violation += coef * t.value
		if t.column >= 0 {
			coef *= d.r.unit[t.column]
		} else {
			coef /= d.r.rows[t.row].scale
		}
		squares += coef * coef
	}
	return violation / math.Sqrt(squares+1e-12)
}

// leastEfficacy is the distance by which a cut must remove the point.
const leastEfficacy = 1e-4

// round returns the rounding of d.distances times a factor, or nil if it is of no use.
func (d *rounder) round(side, factor float64) *cut {
	below := math.Floor(factor * side)
	fraction := factor*side - below
	c := &cut{lower: -below, split: &certificate.Split{At: below + 0.5}, splitWeight: [2]float64{-1, fraction / (1 - fraction)}}
	d.cutSum.clear()
	d.splitSum.clear()
	for k := range d.distances {
		t := &d.distances[k]
		inCut, inSplit := t.rounded(factor, fraction)
		c.lower -= inCut * t.sign * t.bound
		c.split.At += inSplit * t.sign * t.bound
		if t.column >= 0 {
			d.cutSum.add(t.column, -inCut*t.sign)
			d.splitSum.add(t.column, inSplit*t.sign)
			continue
		}
		row := d.source(t.row)
		d.cutSum.addRow(row, -inCut*t.sign)
		d.splitSum.addRow(row, inSplit*t.sign)
		d.work += perTerm * Work(2*len(row.Index))
		weights := [2]float64{inSplit - inCut, (factor*t.coef-fraction*inSplit)/(1-fraction) - inCut}
		for side, weight := range weights {
			if weight > 0 || weight < 0 && t.fixed() {
				c.rows[side] = append(c.rows[side], certificate.Multiplier{Row: d.r.rows[t.row].number, Value: t.sign * weight})
			}
		}
	}
	for _, j := range d.splitSum.index {
		if coef := d.splitSum.value[j]; coef != 0 {
			c.split.Index, c.split.Value = append(c.split.Index, j), append(c.split.Value, coef)
		}
	}
	if c.split.Index == nil || !d.tidy(c, math.Abs(factor)/(1-fraction)) {
		return nil
	}
	return c
}

// tidy fills in a cut's coefficients from d.cutSum, and reports whether it is worth having.
// In the cut's proof, the terms of d.sum are multiplied by at most growth.
func (d *rounder) tidy(c *cut, growth float64) bool {
	lower, upper := d.box.Bounds()
	for _, j := range d.sum.index {
		// Rounding errors must have the safe sign for a variable that has only one usable bound.
		nudge := 1e-14 * (growth*d.sum.size[j] + d.cutSum.size[j])
		if upper[j] > wide && lower[j] > -wide {
			d.cutSum.add(j, nudge)
			c.lower += nudge * lower[j]
		} else if lower[j] < -wide && upper[j] < wide {
			d.cutSum.add(j, -nudge)
			c.lower -= nudge * upper[j]
		}
	}
	largest := 0.0
	for _, j := range d.cutSum.index {
		if lower[j] < upper[j] {
			largest = max(largest, math.Abs(d.cutSum.value[j])*d.r.unit[j])
		}
	}
	violation, count := 0.0, 0
	for _, j := range d.cutSum.index {
		coef := d.cutSum.value[j]
		size, most := math.Abs(coef)*d.r.unit[j], max(coef*lower[j], coef*upper[j])
		small := size < 1e-6*largest
		switch {
		case coef == 0:
			continue
		case lower[j] == upper[j] || small && math.Abs(most) < wide*size:
			c.lower -= most
			continue
		case small && size > 1e-11*largest:
			return false // it would trouble the solver, and cannot be left out
		case !small:
			count++
		}
		c.index, c.value = append(c.index, j), append(c.value, coef)
		violation -= coef * d.point[j]
		c.norm += size * size
	}
	c.norm = math.Sqrt(c.norm)
	c.efficacy = (violation + c.lower) / c.norm
	// A dense row slows every later solve by more than it is likely to prune.
	return c.efficacy > leastEfficacy && count > 0 && count <= 50+len(d.r.columns)/4
}
