package dp

import (
	"context"
	"math"
	"slices"

	"github.com/milp/milp/formulations/tsptw/internal/route"
)

// smallestStep ends the tuning.
const smallestStep = 1e-3

// tuner improves the relaxation's prizes by the volume algorithm of Barahona and
// Anbil, and lets its nodes remember more as the bound stalls.
type tuner struct {
	r *relaxation
	// best are the prizes that gave bound, and direction a running mean of subgradients.
	best, direction []float64
	bound, step     float64
	failures        int
	capacity        int
	// scale stands in for the gap while there is no tour.
	scale float64
}

func newTuner(ctx context.Context, r *relaxation) *tuner {
	t := &tuner{r: r, best: assignmentPrizes(ctx, r.g), bound: math.Inf(-1), step: 0.3, capacity: 4}
	for _, prize := range t.best {
		t.scale += 0.1 * math.Abs(prize)
	}
	return t
}

// improve takes steps for about so much work, leaves the relaxation solved for the
// best prizes, and returns their bound.
func (t *tuner) improve(ctx context.Context, sink route.Sink, work int) float64 {
	const leastSteps = 10
	r := t.r
	r.work = 0
	for steps := 0; (steps < leastSteps || r.work < work) && t.step > smallestStep; steps++ {
		gap := min(sink.Cutoff()-t.bound, max(t.scale, 0.1*math.Abs(t.bound), 1))
		norm := 1e-2
		for _, d := range t.direction {
			norm += d * d
		}
		copy(r.prizes, t.best)
		for v, d := range t.direction {
			r.prizes[v] += t.step * gap / norm * d
		}
		bound := r.solve(ctx)
		if ctx.Err() != nil || bound >= sink.Cutoff() {
			return bound
		}
		t.learn(bound, r.bestRoute(), sink)
		if t.step <= 20*smallestStep && t.capacity < mostRemembered {
			t.capacity, t.step = t.capacity+2, 0.2
		}
	}
	copy(r.prizes, t.best)
	t.bound = r.solve(ctx)
	return t.bound
}

func (t *tuner) learn(bound float64, path []int, sink route.Sink) {
	g := t.r.g
	subgradient := slices.Repeat([]float64{1}, g.End+1)
	for _, v := range path {
		subgradient[v]--
	}
	if !slices.Contains(subgradient, 1) && g.Feasible(path) {
		sink.Offer(path)
	}
	if t.direction == nil {
		t.direction = subgradient
	}
	const weight = 0.12
	agreement := 0.0
	for v, s := range subgradient {
		agreement += s * t.direction[v]
		t.direction[v] += weight * (s - t.direction[v])
	}
	if bound > t.bound {
		t.bound, t.failures = bound, 0
		copy(t.best, t.r.prizes)
		sink.Prove(min(bound, sink.Cutoff()))
		if agreement >= 0 {
			t.step = min(1.2*t.step, 2)
		}
	} else if t.failures++; t.failures%6 == 0 {
		t.step *= 0.66
	}
	t.r.forbidCycles(path, t.capacity, t.capacity)
}

// assignmentPrizes returns the duals of the assignment relaxation, by the Hungarian
// method. They make every arc's cost less prizes at least 0.
func assignmentPrizes(ctx context.Context, g *route.Graph) []float64 {
	n := g.End
	// Rows are the nodes 0 to n-1, and columns 1 to n. Column 0 holds the row being placed.
	out, in, rowOf, via := make([]float64, n+1), make([]float64, n+1), slices.Repeat([]int{-1}, n+1), make([]int, n+1)
	for row := 0; row < n && ctx.Err() == nil; row++ {
		column, slack, done := 0, slices.Repeat([]float64{math.Inf(1)}, n+1), make([]bool, n+1)
		for rowOf[0] = row; rowOf[column] >= 0; {
			i, nearest := rowOf[column], -1
			done[column] = true
			for j := 1; j <= n; j++ {
				if reduced := g.Cost[i][j] - out[i] - in[j]; !done[j] && g.Next[i].Has(j) && reduced < slack[j] {
					slack[j], via[j] = reduced, column
				}
				if !done[j] && (nearest < 0 || slack[j] < slack[nearest]) {
					nearest = j
				}
			}
			delta := slack[nearest]
			if math.IsInf(delta, 1) {
				return make([]float64, n+1) // there is no tour, which the program will find
			}
			for j := range slack {
				if done[j] {
					out[rowOf[j]], in[j] = out[rowOf[j]]+delta, in[j]-delta
				} else {
					slack[j] -= delta
				}
			}
			column = nearest
		}
		for ; column != 0; column = via[column] {
			rowOf[column] = rowOf[via[column]]
		}
	}
	prizes := make([]float64, n+1)
	for v := 1; v < n; v++ {
		prizes[v] = out[v] + in[v]
	}
	return prizes
}
