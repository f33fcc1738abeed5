// Package route holds an instance after the preprocessing that every method shares.
// A tour is a path from node 0 to node End, which are both the depot.
package route

import (
	"math"
	"slices"

	"github.com/milp/milp/formulations/internal/converge"
	"github.com/milp/milp/formulations/internal/stage"
)

// Sink is where a search reports. Its functions are safe for concurrent use.
type Sink struct {
	// Cutoff returns the cost to beat.
	Cutoff func() float64
	// Offer takes a feasible path, and copies it.
	Offer func(path []int)
	Prove func(bound float64)
	Count func(name string, n int64)
	// Steps, if set, counts the search's rounds, layers or nodes.
	Steps *stage.Counter
	// Restarts, if set, hears how each independent restart ends.
	Restarts *converge.Restarts
}

// Graph has the feasible tours of its instance, and no others. Its clock starts at
// 0, and skips the stretches in which no service can start.
type Graph struct {
	End        int
	Cost, Time [][]float64
	// Shortest is the least time from one node to another through any customers, or
	// on a large graph a lower bound on it.
	Shortest [][]float64
	// Early and Late are the tightened windows.
	Early, Late []float64
	// Next and Previous hold the arcs that are left.
	Next, Previous []Set
	// After and Before hold the nodes that must come later, and earlier.
	After, Before []Set
	// Obstacle, if set, is why there is no tour.
	Obstacle *Obstacle
}

// Obstacle is a reason for infeasibility.
type Obstacle struct {
	Kind        ObstacleKind
	Node, Other int
	// Time is the earliest arrival, at the node or back at the depot, since the depot opened.
	Time float64
}

// ObstacleKind is a kind of Obstacle.
type ObstacleKind int

// The kinds, from the plainest.
const (
	Unreachable ObstacleKind = iota
	NoReturn
	Clash
	Squeezed
)

// Arcs yields the arcs that are left.
func (g *Graph) Arcs(yield func(i, j int) bool) {
	for i, next := range g.Next {
		for j := range next.All {
			if !yield(i, j) {
				return
			}
		}
	}
}

// CountArcs returns how many arcs are left.
func (g *Graph) CountArcs() (count int) {
	for _, next := range g.Next {
		count += next.Count()
	}
	return count
}

// CheapestArcs returns a bound on the cost: each node is left by its cheapest arc,
// and reached by the one that then adds least.
func (g *Graph) CheapestArcs() (bound float64) {
	extra := slices.Repeat([]float64{math.Inf(1)}, g.End+1)
	for i, next := range g.Next[:g.End] {
		least := math.Inf(1)
		for j := range next.All {
			least = min(least, g.Cost[i][j])
		}
		for j := range next.All {
			extra[j] = min(extra[j], g.Cost[i][j]-least)
		}
		bound += least
	}
	for _, more := range extra[1:] {
		bound += more
	}
	return bound
}

// FitsBetween reports whether k might come after a and before b.
func (g *Graph) FitsBetween(a, k, b int) bool {
	at := max(g.Early[a]+g.Shortest[a][k], g.Early[k])
	return !g.Before[a].Has(k) && !g.After[b].Has(k) && at <= g.Late[k] && at+g.Shortest[k][b] <= g.Late[b]
}

func newGraph(end int) *Graph {
	g := &Graph{End: end, Early: make([]float64, end+1), Late: make([]float64, end+1)}
	for _, matrix := range []*[][]float64{&g.Cost, &g.Time, &g.Shortest} {
		for range end + 1 {
			*matrix = append(*matrix, make([]float64, end+1))
		}
	}
	for _, sets := range []*[]Set{&g.Next, &g.Previous, &g.After, &g.Before} {
		*sets, _ = NewSets(end+1, end+1)
	}
	return g
}

// Reversed returns the graph with time running backwards. Customers keep their
// numbers, and its tours are this graph's in reverse.
func (g *Graph) Reversed() *Graph {
	r := newGraph(g.End)
	mirror := func(v int) int {
		if v == 0 || v == g.End {
			return g.End - v
		}
		return v
	}
	for i := range g.End + 1 {
		a := mirror(i)
		r.Early[a], r.Late[a] = -g.Late[i], -g.Early[i]
		for j := range g.End + 1 {
			b := mirror(j)
			r.Cost[b][a], r.Time[b][a], r.Shortest[b][a] = g.Cost[i][j], g.Time[i][j], g.Shortest[i][j]
			if g.Next[i].Has(j) {
				r.Next[b].Add(a)
				r.Previous[a].Add(b)
			}
			if g.After[i].Has(j) {
				r.After[b].Add(a)
				r.Before[a].Add(b)
			}
		}
	}
	return r
}

// Feasible reports whether a path through every node keeps the windows.
func (g *Graph) Feasible(path []int) bool {
	now := g.Early[0]
	for k, j := range path[1:] {
		now = math.Max(now+g.Time[path[k]][j], g.Early[j])
		if now > g.Late[j] {
			return false
		}
	}
	return true
}
