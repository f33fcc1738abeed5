package prove

import (
	"math"

	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// strengthenRows derives, as cuts, the tightest big-M form of each indicator and of each row
// that one binary can switch off, and rounds the sides of integer rows. It returns the node
// below the cuts, and the rows for the LP, in which the cuts stand in for their sources.
func (w *worker) strengthenRows(n *node, numbers []int32) (below *node, rows []int32) {
	for _, number := range numbers {
		row, holds := w.box.Row(number)
		replaced, sides := 0, 0
		for _, sign := range [...]float64{1, -1} {
			side := sideOf(row, sign)
			if math.IsInf(side.lower, 0) || w.box.Empty() {
				continue
			}
			sides++
			var added int32
			if c := w.shrunk(side, number, sign, holds); c != nil {
				n, added = w.admit(n, c)
			} else if holds {
				n, added = w.roundSide(n, side, number)
			}
			if added != 0 {
				rows = append(rows, added)
				replaced++
			}
		}
		if replaced < sides {
			rows = append(rows, number)
		}
	}
	return n, rows
}

// roundSide divides an inequality over integers by the common divisor of its coefficients,
// and rounds its side up. It returns 0 for the new row's number if that gains nothing.
func (w *worker) roundSide(n *node, side inequality, number int32) (below *node, added int32) {
	divisor := w.commonDivisor(side)
	if divisor == 0 || len(side.index) < 2 || math.Abs(side.lower) > huge*divisor {
		return n, 0
	}
	whole := math.Ceil(side.lower / divisor)
	if gain := whole - side.lower/divisor; gain < 1e-6 || gain > 1-1e-6 {
		return n, 0
	}
	split := &certificate.Split{Index: side.index, At: whole - 0.5}
	for _, coef := range side.value {
		split.Value = append(split.Value, side.sign*coef/divisor)
	}
	before := w.box.Mark()
	step := certificate.Step{{Row: number, Value: side.sign}, {Row: w.enter(split, false), Value: -divisor}}
	w.apply(step)
	refuted := w.box.Empty()
	w.box.Undo(before)
	if !refuted {
		return n, 0
	}
	return w.descend(n, split, true, &certificate.Node{Steps: []certificate.Step{step}})
}

// commonDivisor returns that of an inequality's coefficients, or 0 unless they are whole
// and all belong to integers.
func (w *worker) commonDivisor(side inequality) (divisor float64) {
	for k, j := range side.index {
		coef := math.Abs(side.value[k])
		if !w.a.Kind[j].IsInteger() || coef != math.Trunc(coef) {
			return 0
		}
		for coef > 0 && divisor != 1 {
			divisor, coef = coef, math.Mod(divisor, coef)
		}
	}
	return divisor
}

// inequality is sign × Σ value × x ≥ lower.
type inequality struct {
	index       []int32
	value       []float64
	sign, lower float64
}

func sideOf(row certificate.Row, sign float64) inequality {
	if sign > 0 {
		return inequality{row.Index, row.Value, sign, row.Lower}
	}
	return inequality{row.Index, row.Value, sign, -row.Upper}
}

// shrunk returns the cut that is an inequality at one value of a binary, and only just
// redundant at the other. It returns nil if there is no such binary, or nothing to gain.
func (w *worker) shrunk(side inequality, number int32, sign float64, holds bool) *cut {
	lower, upper := w.box.Bounds()
	binary, onAtUpper, found := w.switchOf(side, number, holds)
	if !found {
		return nil
	}
	on := lower[binary]
	if onAtUpper {
		on = upper[binary]
	}
	c := &cut{split: &certificate.Split{Index: []int32{binary}, Value: unitCoefficient, At: lower[binary] + 0.5}}
	needed, least, written := side.lower, 0.0, model.Inf
	for k, j := range side.index {
		coef := sign * side.value[k]
		if j == binary {
			needed -= coef * on
			written = math.Abs(coef)
			continue
		}
		c.index, c.value = append(c.index, j), append(c.value, coef)
		least += min(coef*lower[j], coef*upper[j])
	}
	w.work += perTerm * Work(len(side.index))
	enough := needed - least
	if !(enough > 0 && enough < huge && (enough < 0.95*written || !holds)) || c.index == nil {
		return nil
	}
	// The cut is: the rest + enough × |binary - on| ≥ needed.
	onSide, coef := 0, enough
	if onAtUpper {
		onSide, coef = 1, -enough
	}
	c.index, c.value, c.lower = append(c.index, binary), append(c.value, coef), needed+coef*on
	c.rows[onSide] = certificate.Step{{Row: number, Value: sign}}
	return c
}

// switchOf returns the binary of an indicator that does not hold yet, or else the one with
// the largest coefficient, and whether it is at its upper bound that the row bites.
func (w *worker) switchOf(side inequality, number int32, holds bool) (binary int32, onAtUpper, found bool) {
	lower, upper := w.box.Bounds()
	if !holds {
		indicator := &w.a.Indicators[int(number)-len(w.a.RowLower)]
		j := indicator.If.Index()
		return int32(j), indicator.Is, lower[j] < upper[j]
	}
	largest := 0.0
	for k, j := range side.index {
		if size := math.Abs(side.value[k]); size > largest && w.a.Kind[j] == model.Integer && upper[j]-lower[j] == 1 {
			largest, binary, onAtUpper = size, j, side.sign*side.value[k] < 0
		}
	}
	return binary, onAtUpper, largest > 0
}
