package prove

import (
	"math"
	"slices"
	"sync"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// lazyCuts holds the separators' cuts, in the order that gives them their row numbers.
type lazyCuts struct {
	// mu guards rows, and keeps the separators from being called concurrently.
	mu   sync.Mutex
	rows []certificate.Row
}

func (l *lazyCuts) add(cuts []driver.Cut) {
	for _, cut := range cuts {
		l.rows = append(l.rows, certificate.Row(cut))
	}
}

func (p *prover) separates() bool { return p.Lazy.Integer != nil || p.Lazy.Fractional != nil }

// learnCuts gives the box the cuts that it lacks.
func (w *worker) learnCuts() {
	w.lazy.mu.Lock()
	defer w.lazy.mu.Unlock()
	for ; w.knownCuts < len(w.lazy.rows); w.knownCuts++ {
		_, _ = w.box.AddCut(w.lazy.rows[w.knownCuts]) // the checker will refuse a malformed one too
	}
}

// hearCutoff takes up a cutoff that other solves have lowered.
func (w *worker) hearCutoff() {
	if w.Lazy.Cutoff == nil {
		return
	}
	w.lazy.mu.Lock()
	defer w.lazy.mu.Unlock()
	if cutoff := w.below(w.Lazy.Cutoff()-w.a.Constant, tolerance.Target{}); cutoff < w.best.cutoff {
		w.best.cutoff = cutoff
		w.box.SetCutoff(cutoff)
	}
}

// judge asks the separator about a solution of the model's own constraints.
func (w *worker) judge(point model.Point) (accepted bool) {
	w.lazy.mu.Lock()
	defer w.lazy.mu.Unlock()
	cuts, accepted := w.Lazy.Integer(slices.Clone(point))
	w.lazy.add(cuts)
	w.work += 10 * perTerm * Work(len(point))
	return accepted
}

// separate adds lazy cuts that an LP's point violates, and reports whether it found any.
func (v *visit) separate(point model.Point) bool {
	// At the root the cuts serve the whole tree, and below it they soon tail off.
	const rootSolves, nodeSolves = 200, 5
	if v.solves > rootSolves || v.solves > nodeSolves && v.node.share < 1 {
		return false
	}
	if v.addViolatedCuts(point) {
		return true
	}
	if v.Lazy.Fractional == nil {
		return false
	}
	v.separateFractional(point)
	return v.addViolatedCuts(point)
}

func (w *worker) separateFractional(point model.Point) {
	w.lazy.mu.Lock()
	defer w.lazy.mu.Unlock()
	w.lazy.add(w.Lazy.Fractional(slices.Clone(point)))
	w.work += 50 * perTerm * Work(len(point))
}

// addViolatedCuts puts in the LP the known cuts that it lacks and a point violates. It
// reports whether there were any.
func (v *visit) addViolatedCuts(point model.Point) bool {
	v.learnCuts()
	if v.knownCuts == 0 {
		return false
	}
	inLP, removable := make([]bool, v.knownCuts), 0
	for _, row := range v.lp.rows {
		if k := int(row.number) - v.fixedRows(); k >= 0 && k < len(inLP) {
			inLP[k] = true
			removable++
		}
	}
	var violated []int32
	for k, present := range inLP {
		number := int32(v.fixedRows() + k)
		if !present && v.violates(point, number) {
			violated = append(violated, number)
		}
	}
	if violated == nil {
		return false
	}
	// Dropping only early in a visit keeps a cut from going out and coming back for ever.
	if v.solves == 1 && removable > max(30, len(v.lp.rows)/3) {
		v.lp.dropSlack()
	}
	v.lp.add(violated)
	return true
}

// violates reports whether a point misses a row, as it is or with its integers rounded.
// The two differ where a big M hides the miss.
func (w *worker) violates(point model.Point, number int32) bool {
	row, _ := w.box.Row(number)
	w.work += perTerm * Work(len(row.Index)/2)
	var activity, rounded, smallest float64 = 0, 0, 1
	for k, j := range row.Index {
		x := point[j]
		activity += row.Value[k] * x
		if whole := math.Round(x); w.a.Kind[j].IsInteger() && math.Abs(x-whole) <= integrality {
			x = whole
		}
		rounded += row.Value[k] * x
		smallest = min(smallest, math.Abs(row.Value[k]))
	}
	miss := max(row.Lower-min(activity, rounded), max(activity, rounded)-row.Upper)
	return miss > 1e-7*max(smallest, 1e-9)
}
