package prove

import (
	"cmp"
	"math"
	"slices"

	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// cut is a row, Σ value × x ≥ lower, that holds on both sides of a split.
type cut struct {
	index []int32
	value []float64
	lower float64
	split *certificate.Split
	// On each side, the cut is the sum of some rows and of splitWeight times the split's own.
	rows        [2]certificate.Step
	splitWeight [2]float64
	// efficacy is the distance by which it cuts off the LP's point, and norm its length, in the LP's units.
	efficacy, norm float64
}

// admit proves a cut at the present node, and moves the box below it. It returns the node
// there and the cut's row number, which is 0 if the proof fails or the cut is only a bound.
func (w *worker) admit(n *node, c *cut) (below *node, number int32) {
	lower, upper := w.box.Bounds()
	size := math.Abs(c.lower)
	for k, j := range c.index {
		size += math.Abs(c.value[k]) * min(max(-lower[j], upper[j]), 1)
	}
	// The opposite of the cut must fail by more than the rounding error of its proof.
	for _, margin := range [...]float64{1e-12, 1e-9} {
		lemma := &certificate.Split{Index: c.index, Value: c.value, At: c.lower - margin*size}
		if refutation := w.refute(lemma, c); refutation != nil {
			return w.descend(n, lemma, true, refutation)
		}
	}
	return n, 0
}

// descend splits the present node, one of whose sides is refuted, and moves the box to the
// other. It returns the node there, and the number of the row that the split adds.
func (w *worker) descend(n *node, split *certificate.Split, right bool, refutation *certificate.Node) (below *node, number int32) {
	w.split(n, split)
	n.child(!right, refutation)
	below = n.child(right, &certificate.Node{})
	number = w.enter(split, right)
	w.path = append(w.path, visited{below, w.box.Mark()})
	return below, number
}

// refute returns a proof that the left side of a cut's lemma is empty, or nil.
func (w *worker) refute(lemma *certificate.Split, c *cut) *certificate.Node {
	start := w.box.Mark()
	defer w.box.Undo(start)
	opposite, err := w.box.Enter(lemma, false)
	if err != nil {
		return nil
	}
	var sides [2]*certificate.Node
	for side := range sides {
		before := w.box.Mark()
		step := slices.Clone(c.rows[side])
		if row := w.enter(c.split, side == 1); row != 0 && c.splitWeight[side] != 0 {
			step = append(step, certificate.Multiplier{Row: row, Value: c.splitWeight[side]})
		}
		if opposite != 0 {
			step = append(step, certificate.Multiplier{Row: opposite, Value: -1})
		}
		w.apply(step)
		if !w.box.Empty() {
			return nil
		}
		sides[side] = &certificate.Node{}
		w.record(sides[side], step)
		w.box.Undo(before)
	}
	return &certificate.Node{Split: c.split, Left: sides[0], Right: sides[1]}
}

// admitBest admits the deepest cuts that are not nearly parallel, and returns their numbers.
func (w *worker) admitBest(n *node, cuts []*cut) (below *node, numbers []int32) {
	slices.SortStableFunc(cuts, func(x, y *cut) int { return cmp.Compare(y.efficacy, x.efficacy) })
	most := max(20, len(w.relaxation.rows)/2)
	dense := make(model.Point, len(w.a.Cost))
	var chosen []*cut
	for _, c := range cuts {
		if len(chosen) == most || w.box.Empty() {
			break
		}
		for k, j := range c.index {
			dense[j] = c.value[k]
		}
		parallel := slices.ContainsFunc(chosen, func(other *cut) bool {
			cosine := 0.0
			for k, j := range other.index {
				cosine += other.value[k] * dense[j] * w.relaxation.unit[j] * w.relaxation.unit[j]
			}
			w.work += perTerm * Work(len(other.index)) / 4
			return cosine > 0.9*c.norm*other.norm
		})
		for _, j := range c.index {
			dense[j] = 0
		}
		if parallel {
			continue
		}
		var number int32
		n, number = w.admit(n, c)
		if number != 0 {
			chosen, numbers = append(chosen, c), append(numbers, number)
		}
	}
	return n, numbers
}
