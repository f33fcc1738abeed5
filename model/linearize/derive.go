package linearize

import (
	"maps"
	"math"

	"github.com/milp/milp/model"
)

// deriveBounds replaces infinite bounds by finite ones that the constraints imply.
// A bound changes at most once, so the passes end when a chain of them does.
func deriveBounds(m *model.Model, indicators []model.Indicator) {
	const mostPasses = 100
	a := m.Arrays()
	d := deriver{lower: a.Lower, upper: a.Upper}
	choices := choicesAmong(m, indicators)
	tighten := func(s side, bound float64) {
		// A row may have been read before another of its bounds was set.
		switch v, j := m.Var(int(s.column)), s.column; {
		case !d.lacks(s):
		case s.upper:
			m.SetBounds(v, d.lower[j], bound)
		default:
			m.SetBounds(v, bound, d.upper[j])
		}
	}
	for range mostPasses {
		before := m.Arrays().Edits
		for i := range a.RowLower {
			from, to := a.Start[i], a.Start[i+1]
			d.fromRow(row{a.Index[from:to], a.Value[from:to], a.RowLower[i], a.RowUpper[i]}, tighten)
		}
		for _, c := range choices {
			for s, bound := range d.fromChoice(c) {
				tighten(s, bound)
			}
		}
		if m.Arrays().Edits == before {
			return
		}
	}
}

// row is a linear constraint in flat form.
type row struct {
	columns      []int32
	coefs        []float64
	lower, upper float64
}

// side is the lower or the upper bound of a variable.
type side struct {
	column int32
	upper  bool
}

// deriver reads a model's own bounds, and so sees each one as soon as it is set.
type deriver struct{ lower, upper []float64 }

func (d deriver) lacks(s side) bool {
	if s.upper {
		return math.IsInf(d.upper[s.column], 1)
	}
	return math.IsInf(d.lower[s.column], -1)
}

// fromRow reports each missing bound that r implies.
func (d deriver) fromRow(r row, found func(side, float64)) {
	d.fromLimit(r, 1, r.upper, found)
	d.fromLimit(r, -1, -r.lower, found)
}

// fromLimit uses sign × row ≤ limit: a term is at most what the least values of the
// others leave for it.
func (d deriver) fromLimit(r row, sign, limit float64, found func(side, float64)) {
	if math.IsInf(limit, 0) {
		return
	}
	least := func(k int) float64 {
		coef, j := sign*r.coefs[k], r.columns[k]
		return min(coef*d.lower[j], coef*d.upper[j])
	}
	unbounded := 0
	for k := range r.columns {
		if term := least(k); math.IsInf(term, 0) {
			unbounded++
		} else {
			limit -= term
		}
	}
	if unbounded > 1 {
		return
	}
	for k, j := range r.columns {
		room := limit
		if own := least(k); !math.IsInf(own, 0) {
			if unbounded > 0 {
				continue
			}
			room += own
		}
		coef := sign * r.coefs[k]
		if s := (side{j, coef > 0}); d.lacks(s) && !math.IsInf(room/coef, 0) {
			found(s, room/coef)
		}
	}
}

// fromChoice returns the missing bounds that every case of c implies, each at the
// loosest of its values.
func (d deriver) fromChoice(c choice) map[side]float64 {
	common := d.fromRows(c[0])
	for _, rows := range c[1:] {
		if len(common) == 0 {
			break
		}
		bounds := d.fromRows(rows)
		maps.DeleteFunc(common, func(s side, _ float64) bool {
			_, implied := bounds[s]
			return !implied
		})
		for s, bound := range common {
			if s.upper {
				common[s] = max(bound, bounds[s])
			} else {
				common[s] = min(bound, bounds[s])
			}
		}
	}
	return common
}

func (d deriver) fromRows(rows []row) map[side]float64 {
	bounds := map[side]float64{}
	for _, r := range rows {
		d.fromRow(r, func(s side, bound float64) { bounds[s] = bound })
	}
	return bounds
}
