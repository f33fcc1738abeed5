package prove

import (
	"math"

	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// propagator holds the rows that may narrow a bound: the model's, its indicators', and
// the objective. Its slices are indexed by a row's number plus 1.
type propagator struct {
	queue  []int32
	queued []bool
	// credit falls each time that a row is looked at in vain, and a row without any
	// is passed over at most nodes.
	credit []int16
	calls  int
	// onlyWide restricts propagation to bounds that are too wide for a safe sum.
	onlyWide bool
}

const fullCredit = 100

func (p *propagator) push(row int32) {
	if !p.queued[row+1] {
		p.queued[row+1] = true
		p.queue = append(p.queue, row)
	}
}

// occurrences returns, for each variable, the rows that a change to its bounds may affect.
func occurrences(a *model.Arrays) [][]int32 {
	start, row, _ := a.ByColumn()
	rows := make([][]int32, len(a.Cost))
	for j, cost := range a.Cost {
		rows[j] = row[start[j]:start[j+1]:start[j+1]]
		if cost != 0 {
			rows[j] = append(rows[j], certificate.Objective)
		}
	}
	for k, indicator := range a.Indicators {
		number := int32(len(a.RowLower) + k)
		rows[indicator.If.Index()] = append(rows[indicator.If.Index()], number)
		for _, term := range indicator.Then.Expr.Terms() {
			rows[term.Var.Index()] = append(rows[term.Var.Index()], number)
		}
	}
	return rows
}

func (w *worker) fixedRows() int { return len(w.a.RowLower) + len(w.a.Indicators) }

func (w *worker) preparePropagator() {
	if w.propagator.queued != nil {
		return
	}
	w.propagator.queued = make([]bool, 1+w.fixedRows())
	w.propagator.credit = make([]int16, 1+w.fixedRows())
	for k := range w.propagator.credit {
		w.propagator.credit[k] = fullCredit
	}
}

// propagateAll looks at every row.
func (w *worker) propagateAll(proof *certificate.Node) {
	w.preparePropagator()
	for number := certificate.Objective; number < w.fixedRows(); number++ {
		w.propagator.push(int32(number))
	}
	w.drain(proof, 100+8*w.fixedRows(), true)
}

// propagate draws the consequences of the bounds that have changed since a mark.
func (w *worker) propagate(proof *certificate.Node, since certificate.Mark) {
	w.preparePropagator()
	w.queueChanges(since)
	w.propagator.calls++
	const retryEvery = 50
	w.drain(proof, 20+w.fixedRows(), w.propagator.calls%retryEvery == 0)
}

func (w *worker) queueChanges(since certificate.Mark) {
	lower, upper := w.box.Bounds()
	occurrences := w.occurrences()
	w.box.Narrowed(since, func(j int32, oldLower, oldUpper float64) {
		if w.matters(j, oldLower, oldUpper, lower[j]) || w.matters(j, -oldUpper, -oldLower, -upper[j]) {
			for _, row := range occurrences[j] {
				w.propagator.push(row)
			}
		}
	})
}

// drain takes at most so many steps, since two rows can push a bound along for ever.
func (w *worker) drain(proof *certificate.Node, steps int, everyRow bool) {
	p := &w.propagator
	for next := 0; next < len(p.queue); next++ {
		number := p.queue[next]
		p.queued[number+1] = false
		row, holds := w.box.Row(number)
		if !holds || steps <= 0 || w.box.Empty() || p.credit[number+1] <= 0 && !everyRow {
			continue
		}
		p.credit[number+1] = max(p.credit[number+1]-1, 0)
		if row.Lower > row.Upper {
			step := certificate.Step{{Row: number, Value: 1}, {Row: number, Value: -1}}
			w.apply(step)
			w.record(proof, step)
		}
		for _, sign := range [...]float64{1, -1} {
			if w.box.Empty() || !w.promising(row, sign) {
				continue
			}
			before := w.box.Mark()
			step := certificate.Step{{Row: number, Value: sign}}
			w.apply(step)
			if w.box.Mark() != before {
				w.record(proof, step)
				w.queueChanges(before)
				p.credit[number+1] = min(p.credit[number+1]+fullCredit/8, fullCredit)
			}
			steps--
		}
	}
	p.queue = p.queue[:0]
}

// promising reports whether one side of a row would empty the box, or move a bound by
// enough to matter. The side is the lower one for a sign of 1.
func (w *worker) promising(row certificate.Row, sign float64) bool {
	needed := row.Lower
	if sign < 0 {
		needed = -row.Upper
	}
	if math.IsInf(needed, 0) {
		return false
	}
	w.work += perTerm * Work(2+len(row.Index)/2)
	lower, upper := w.box.Bounds()
	surplus, widest, unlimited := -needed, 0.0, 0
	for k, j := range row.Index {
		coef := sign * row.Value[k]
		most := coef * upper[j]
		if coef < 0 {
			most = coef * lower[j]
		}
		if most > math.MaxFloat64 {
			unlimited++
		} else {
			surplus += most
		}
		if span := math.Abs(coef) * (upper[j] - lower[j]); span > widest {
			widest = span
		}
	}
	if unlimited > 1 || unlimited == 0 && widest <= surplus {
		return false
	}
	if unlimited == 0 && surplus < 0 {
		return true
	}
	for k, j := range row.Index {
		coef, from, to := sign*row.Value[k], lower[j], upper[j]
		if coef < 0 {
			coef, from, to = -coef, -to, -from
		}
		if math.IsInf(to, 1) {
			return w.matters(j, from, to, -surplus/coef)
		}
		if unlimited == 0 && w.matters(j, from, to, to-surplus/coef) {
			return true
		}
	}
	return false
}

// wide is the size from which a bound makes the rounding error of a sum count.
const wide = 1e5

// matters reports whether it is worth a step to raise a variable's lower bound to raised.
// For an upper bound, all three numbers are negated.
func (w *worker) matters(j int32, lower, upper, raised float64) bool {
	gain := raised - lower
	switch {
	case !(gain > 0):
		return false
	case lower < -wide && raised > lower/10:
		return true
	case w.propagator.onlyWide:
		return false
	case w.a.Kind[j].IsInteger() && upper-lower < 1000:
		return gain > 1e-6
	case w.a.Kind[j].IsSemi():
		return gain > 1e-9
	case upper > wide:
		return gain > 0.1*max(math.Abs(lower), 1e-3)
	}
	return gain > 0.2*(upper-lower) && upper-lower > 1e-9
}
