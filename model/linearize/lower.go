package linearize

import (
	"cmp"
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// Lower returns a model like m with only linear rows and continuous and integer
// variables: special ordered sets, indicators and semi-continuous variables
// become big-M rows. It is m itself if m has none of them, and otherwise a clone
// with more rows and variables. A bound that a variable lacks is derived from
// the rows if they imply one.
func Lower(m *model.Model) (*model.Model, error) {
	kinds := m.Arrays().Kind
	if m.Err() != nil || len(m.Sets())+len(m.Indicators()) == 0 && !slices.ContainsFunc(kinds, model.Kind.IsSemi) {
		return m, m.Err()
	}
	low := m.Clone()
	low.DropSpecial()
	for j, kind := range kinds {
		if kind.IsSemi() {
			v, plain := m.Var(j), model.Continuous
			if kind.IsInteger() {
				plain = model.Integer
			}
			lower, upper := m.Bounds(v)
			low.SetKind(v, plain)
			low.SetBounds(v, lower, upper)
		}
	}
	deriveBounds(low)
	for j, kind := range kinds {
		if kind.IsSemi() {
			semiContinuous(low, m.Var(j), m.Arrays().Lower[j], m.Arrays().Upper[j])
		}
	}
	for _, s := range m.Sets() {
		window(low, cmp.Or(s.Name, "set"), s.Type, s.Vars)
	}
	for _, c := range m.Indicators() {
		Indicator(low, cmp.Or(c.Name, "indicator"), c.If, c.Is, c.Then)
	}
	return low, low.Err()
}

func semiContinuous(m *model.Model, v model.Var, lower, upper float64) {
	if lower <= 0 && upper >= 0 {
		return
	}
	name := m.VarName(v) + "_semi"
	on := m.Binary(name + "_on")
	m.Add(name+"_ge", v.PlusTerm(-max(lower, lowerBound(m, name, v)), on).GE(0))
	m.Add(name+"_le", v.PlusTerm(-min(upper, upperBound(m, name, v)), on).LE(0))
}

// deriveBounds replaces infinite bounds by those that single rows imply.
func deriveBounds(m *model.Model) {
	const passes = 20
	for range passes {
		before := m.Arrays().Edits
		for i := range m.NumRows() {
			a := m.Arrays()
			deriveFromRow(m, i, 1, a.RowUpper[i])
			deriveFromRow(m, i, -1, -a.RowLower[i])
		}
		if m.Arrays().Edits == before {
			return
		}
	}
}

// deriveFromRow uses sign × row ≤ limit.
func deriveFromRow(m *model.Model, row int, sign, limit float64) {
	if math.IsInf(limit, 0) {
		return
	}
	a := m.Arrays()
	least := func(k int32) float64 {
		c, j := sign*a.Value[k], a.Index[k]
		return min(c*a.Lower[j], c*a.Upper[j])
	}
	unbounded := 0
	for k := a.Start[row]; k < a.Start[row+1]; k++ {
		if x := least(k); math.IsInf(x, 0) {
			unbounded++
		} else {
			limit -= x
		}
	}
	for k := a.Start[row]; k < a.Start[row+1] && unbounded <= 1; k++ {
		room := limit
		if own := least(k); !math.IsInf(own, 0) {
			if unbounded > 0 {
				continue
			}
			room += own
		}
		c, j := sign*a.Value[k], int(a.Index[k])
		if c > 0 && math.IsInf(a.Upper[j], 1) {
			m.SetBounds(m.Var(j), a.Lower[j], room/c)
		} else if c < 0 && math.IsInf(a.Lower[j], -1) {
			m.SetBounds(m.Var(j), room/c, a.Upper[j])
		}
	}
}
