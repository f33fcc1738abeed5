package prove

import (
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// relaxSets derives, for each SOS1 of bounded members that cannot be negative, the cut
// Σ x / upper ≤ 1. Without it an LP sees nothing of the set. It returns the node below the
// cuts, and numbers with theirs added.
func (w *worker) relaxSets(n *node, numbers []int32) (below *node, rows []int32) {
	for number, set := range w.a.Sets {
		lemma := w.shareLemma(set)
		if lemma == nil || w.box.Empty() {
			continue
		}
		before := w.box.Mark()
		opposite := w.enter(lemma, false)
		refutation := w.refuteByMembers(certificate.Step{{Row: opposite, Value: -1}}, number, 0, len(set.Vars)-1)
		w.box.Undo(before)
		if refutation == nil {
			continue
		}
		var added int32
		n, added = w.descend(n, lemma, true, refutation)
		numbers = append(numbers, added)
	}
	return n, numbers
}

// shareLemma returns the split whose right side is a set's cut, or nil if it has none.
func (w *worker) shareLemma(set model.SOS) *certificate.Split {
	const margin = 1e-12
	lower, upper := w.box.Bounds()
	lemma := &certificate.Split{At: -1 - margin}
	for _, v := range set.Vars {
		j := v.Index()
		if lower[j] != 0 || upper[j] > huge {
			return nil
		}
		if upper[j] > 1/wide {
			lemma.Index, lemma.Value = append(lemma.Index, int32(j)), append(lemma.Value, -1/upper[j])
		}
	}
	if set.Type != 1 || len(lemma.Index) < 2 {
		return nil
	}
	return lemma
}

// refuteByMembers returns a proof that a step empties the box, whichever one of a set's
// members from first to last is not 0. It returns nil if there is none.
func (w *worker) refuteByMembers(step certificate.Step, set, first, last int) *certificate.Node {
	proof := &certificate.Node{}
	if first == last {
		w.apply(step)
		if !w.box.Empty() {
			return nil
		}
		w.record(proof, step)
		return proof
	}
	middle := (first + last) / 2
	proof.Split = &certificate.Split{Set: set, Position: middle}
	before := w.box.Mark()
	w.enter(proof.Split, false)
	proof.Left = w.refuteByMembers(step, set, first, middle)
	w.box.Undo(before)
	w.enter(proof.Split, true)
	proof.Right = w.refuteByMembers(step, set, middle+1, last)
	w.box.Undo(before)
	if proof.Left == nil || proof.Right == nil {
		return nil
	}
	return proof
}
