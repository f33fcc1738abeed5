package prove

import (
	"cmp"
	"math"
	"slices"

	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// integrality is the violation below which a point is first tried as a solution. If that
// fails, any violation at all is branched on, so nothing depends on it but speed.
const integrality = 1e-6

// candidate is a split that cuts off an LP's point.
type candidate struct {
	// key names what is split, for its pseudocosts: a variable's whole values, then a
	// variable's gap, then a set.
	key int
	// at is where a variable is split, or the position in a set.
	at float64
	// distance is how far the point must move to reach the left and the right side.
	distance [2]float64
}

func (c candidate) violation() float64 { return min(c.distance[0], c.distance[1]) }

func mostViolated(candidates []candidate) candidate {
	return slices.MaxFunc(candidates, func(x, y candidate) int { return cmp.Compare(x.violation(), y.violation()) })
}

func (p *prover) splitOf(c candidate) *certificate.Split {
	vars := len(p.a.Cost)
	if c.key >= 2*vars {
		return &certificate.Split{Set: c.key - 2*vars, Position: int(c.at)}
	}
	return &certificate.Split{Index: []int32{int32(c.key % vars)}, Value: unitCoefficient, At: c.at}
}

var unitCoefficient = []float64{1}

// candidates returns the splits that a point in the box violates by more than a tolerance.
func (w *worker) candidates(r *relaxation, point model.Point, allowed float64) []candidate {
	var found []candidate
	for j, kind := range w.a.Kind {
		x := point[j]
		if c, inGap := w.gapCandidate(j, x); inGap && c.violation() > allowed {
			found = append(found, c)
		} else if below := math.Floor(x); kind.IsInteger() && min(x-below, below+1-x) > allowed {
			found = append(found, candidate{key: j, at: below + 0.5, distance: [2]float64{x - below, below + 1 - x}})
		}
	}
	found = append(found, w.setCandidates(point, allowed/1000)...)
	found = append(found, w.switchCandidates(r, point, allowed)...)
	w.work += perTerm * Work(len(point))
	return w.ofHighestPriority(found)
}

// gapCandidate splits a semi-continuous variable in the middle of its gap.
func (w *worker) gapCandidate(j int, x float64) (c candidate, inGap bool) {
	if !w.a.Kind[j].IsSemi() {
		return c, false
	}
	from, to := min(w.a.Upper[j], 0), max(w.a.Lower[j], 0)
	lower, upper := w.box.Bounds()
	middle := (from + to) / 2
	c = candidate{key: len(w.a.Cost) + j, at: middle, distance: [2]float64{(x - from) / (to - from), (to - x) / (to - from)}}
	return c, x > from && x < to && lower[j] < middle && upper[j] > middle
}

// setCandidates splits each set that a point violates at its centre of weight.
func (w *worker) setCandidates(point model.Point, allowed float64) []candidate {
	var found []candidate
	for number, set := range w.a.Sets {
		first, last := -1, -1
		var weight, moment float64
		for k, v := range set.Vars {
			if size := math.Abs(point[v.Index()]); size > allowed {
				if first < 0 {
					first = k
				}
				last, weight, moment = k, weight+size, moment+size*float64(k)
			}
		}
		if last-first < set.Type {
			continue
		}
		position := min(max(int(moment/weight+0.5*float64(set.Type-1)), first+set.Type-1), last-1)
		c := candidate{key: 2*len(w.a.Cost) + number, at: float64(position)}
		for k, v := range set.Vars {
			if share := math.Abs(point[v.Index()]) / weight; k > position {
				c.distance[0] += share
			} else if k < position+2-set.Type {
				c.distance[1] += share
			}
		}
		found = append(found, c)
	}
	return found
}

// switchCandidates returns the binaries that are whole at a point, and would bring into
// the LP a row that the point violates.
func (w *worker) switchCandidates(r *relaxation, point model.Point, allowed float64) []candidate {
	var found []candidate
	lower, upper := w.box.Bounds()
	consider := func(j int32, miss float64) {
		whole := math.Abs(point[j]-math.Round(point[j])) <= allowed
		known := slices.ContainsFunc(found, func(c candidate) bool { return c.key == int(j) })
		if lower[j] < upper[j] && whole && !known {
			distance := miss / (1 + miss) / 2
			found = append(found, candidate{key: int(j), at: lower[j] + 0.5, distance: [2]float64{distance, distance}})
		}
	}
	for i := 0; r != nil && i < len(r.rows); i++ {
		row := &r.rows[i]
		if !row.conditional() {
			continue
		}
		if row.condition >= 0 && (point[row.condition] > 0.5) != w.a.Indicators[int(row.number)-len(w.a.RowLower)].Is {
			continue
		}
		activity := 0.0
		for k, column := range row.index {
			j := r.columns[column]
			activity += row.value[k] * point[j] / r.unit[j]
		}
		from, to := row.from, row.to
		for _, t := range row.switches {
			from -= t.coef * math.Round(point[t.column])
			to -= t.coef * math.Round(point[t.column])
		}
		miss := max(from*row.scale-activity, activity-to*row.scale)
		if !(miss > allowed/10) {
			continue
		}
		for _, t := range row.switches {
			consider(t.column, miss)
		}
		if row.condition >= 0 {
			consider(row.condition, miss)
		}
	}
	return found
}

func (w *worker) ofHighestPriority(candidates []candidate) []candidate {
	if len(w.Priorities) == 0 {
		return candidates
	}
	priority := func(c candidate) int {
		if c.key >= 2*len(w.a.Cost) {
			return 0
		}
		return w.Priorities[w.Model.Var(c.key%len(w.a.Cost))]
	}
	highest := math.MinInt
	for _, c := range candidates {
		highest = max(highest, priority(c))
	}
	return slices.DeleteFunc(candidates, func(c candidate) bool { return priority(c) < highest })
}

// anyChoice returns some split that makes the box smaller on both sides, or nothing.
func (w *worker) anyChoice() []candidate {
	lower, upper := w.box.Bounds()
	inside := make(model.Point, len(lower))
	narrowest := -1
	for j, kind := range w.a.Kind {
		if lower[j] != 0 || upper[j] != 0 {
			inside[j] = 1
		}
		if c, inGap := w.gapCandidate(j, (min(w.a.Upper[j], 0)+max(w.a.Lower[j], 0))/2); inGap {
			return []candidate{c}
		}
		width := upper[j] - lower[j]
		if kind.IsInteger() && width > 0 && width < wide && (narrowest < 0 || width < upper[narrowest]-lower[narrowest]) {
			narrowest = j
		}
	}
	if narrowest >= 0 {
		middle := math.Floor((lower[narrowest] + upper[narrowest]) / 2)
		return []candidate{{key: narrowest, at: middle + 0.5}}
	}
	return w.setCandidates(inside, 0)
}
