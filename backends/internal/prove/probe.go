package prove

import (
	"maps"
	"math"
	"slices"

	"github.com/milp/milp/certificate"
)

// A variable may have no bound until a set or an indicator is decided, and have one either
// way. A tree would have to decide all of those before its first LP is bounded. So each is
// tried once at the root, and a bound that both sides give becomes a lemma.

// direction is a variable, and 1 for its upper bound or -1 for its lower.
type direction struct {
	column int32
	sign   float64
}

// probe derives such bounds, and returns the node below their lemmas.
func (w *worker) probe(n *node) *node {
	lower, upper := w.box.Bounds()
	if !slices.ContainsFunc(upper, isHuge) && !slices.ContainsFunc(lower, isHuge) {
		return n
	}
	for _, split := range w.specialSplits() {
		if w.box.Empty() || w.work > w.limit/2 {
			break
		}
		left := w.boundsGained(split, false)
		if len(left) == 0 {
			continue
		}
		right := w.boundsGained(split, true)
		byColumn := func(x, y direction) int { return 2*int(x.column-y.column) + int(x.sign-y.sign)/2 }
		for _, d := range slices.SortedFunc(maps.Keys(left), byColumn) {
			if other, onBoth := right[d]; onBoth {
				n = w.admitBound(n, split, d, max(left[d], other))
			}
		}
	}
	return n
}

func isHuge(bound float64) bool { return math.Abs(bound) > huge }

// specialSplits returns a split on each set, and on each indicator's binary.
func (w *worker) specialSplits() (splits []*certificate.Split) {
	for number, set := range w.a.Sets {
		if len(set.Vars) > set.Type {
			splits = append(splits, &certificate.Split{Set: number, Position: (len(set.Vars) + set.Type - 3) / 2})
		}
	}
	seen := map[int]bool{}
	for _, indicator := range w.a.Indicators {
		if j := indicator.If.Index(); !seen[j] {
			seen[j] = true
			splits = append(splits, w.splitOf(candidate{key: j, at: 0.5}))
		}
	}
	return splits
}

// boundsGained returns the huge bounds that one side of a split replaces, each times its sign.
func (w *worker) boundsGained(split *certificate.Split, right bool) map[direction]float64 {
	before, bytes := w.box.Mark(), w.tally.bytes
	defer w.box.Undo(before)
	w.enter(split, right)
	w.propagate(&certificate.Node{}, before)
	w.tally.bytes = bytes

	gained := map[direction]float64{}
	lower, upper := w.box.Bounds()
	w.box.Narrowed(before, func(j int32, oldLower, oldUpper float64) {
		if isHuge(oldUpper) && !isHuge(upper[j]) {
			gained[direction{j, 1}] = upper[j]
		}
		if isHuge(oldLower) && !isHuge(lower[j]) {
			gained[direction{j, -1}] = -lower[j]
		}
	})
	return gained
}

// admitBound proves that a variable times its sign is at most a bound, on both sides of a
// split. It returns the node below that lemma, or n if the proof fails.
func (w *worker) admitBound(n *node, split *certificate.Split, d direction, bound float64) *node {
	const margin = 1e-9
	lemma := &certificate.Split{Index: []int32{d.column}, Value: unitCoefficient, At: d.sign * (bound + margin*(1+math.Abs(bound)))}
	isUpper := d.sign > 0
	refutation := &certificate.Node{Split: split, Left: &certificate.Node{}, Right: &certificate.Node{}}
	before := w.box.Mark()
	for _, proof := range []*certificate.Node{refutation.Left, refutation.Right} {
		w.enter(lemma, isUpper)
		w.enter(split, proof == refutation.Right)
		w.propagate(proof, before)
		refuted := w.box.Empty()
		w.box.Undo(before)
		if !refuted {
			return n
		}
	}
	n, _ = w.descend(n, lemma, !isUpper, refutation)
	w.propagate(n.proof, before)
	w.path[n.depth].mark = w.box.Mark()
	return n
}
