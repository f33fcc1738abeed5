package tsptw

import (
	"slices"

	"github.com/milp/milp/internal/maxflow"
	"github.com/milp/milp/model"
)

// The cuts alone would be enough, but the solver cannot take one in mid-search.
// With the time flow under them, it seldom has to start again.
var cutPieces = []piece{timeFlow, func(t *tour) { t.lazy.Integer, t.lazy.Fractional = t.separateInteger, t.separate }}

func cuts() formulation {
	return combine(formulation{Name: "cuts", Summary: "flow, with lazy subtour, precedence and infeasible-path cuts", Lazy: true}, flowSize, cutPieces...)
}

const (
	inSupport      = 1e-6
	leastViolation = 0.02
	// mostCuts and mostTerms bound the rows of each family in a round.
	mostCuts  = 100
	mostTerms = 500_000
)

// support is the arcs that a point uses.
type support struct {
	value [][]float64
	next  [][]int
}

func (t *tour) supportOf(point model.Point) support {
	s := support{make([][]float64, len(t.x)), make([][]int, len(t.x))}
	for i := range s.value {
		s.value[i] = make([]float64, len(t.x))
	}
	for i, j := range t.g.Arcs {
		if s.value[i][j] = point.Value(t.x[i][j]); s.value[i][j] > inSupport {
			s.next[i] = append(s.next[i], j)
		}
	}
	return s
}

func (t *tour) separateInteger(point model.Point) []model.Constraint {
	if _, err := t.decode(point); err == nil {
		return nil
	}
	if cuts := t.separate(point); len(cuts) > 0 {
		return cuts
	}
	// The tour is late by so little that only the evaluator sees it.
	var used model.Expr
	for i, j := range t.g.Arcs {
		if point.Bool(t.x[i][j]) {
			used = used.Plus(t.x[i][j])
		}
	}
	return []model.Constraint{used.LE(float64(t.g.End - 1))}
}

func (t *tour) separate(point model.Point) []model.Constraint {
	s := t.supportOf(point)
	return append(t.precedenceCuts(s), t.pathCuts(s)...)
}

// precedenceCuts uses that if a comes before b, the tour holds a path from a to b
// through only those nodes that can lie between them. So a flow of 1 must fit.
// From the depot, that gives the subtour cuts and Balas, Fischetti and Pulleyblank's
// σ cuts; to the depot, their π cuts; and between customers, their (π, σ) cuts.
func (t *tour) precedenceCuts(s support) (cuts []model.Constraint) {
	g := t.g
	network := maxflow.New(g.End + 1)
	var arcs [][3]int
	for i, next := range s.next {
		for _, j := range next {
			arcs = append(arcs, [3]int{i, j, network.Add(i, j, 0)})
		}
	}
	between, terms := make([]bool, g.End+1), 0
	for a := 0; a < g.End && t.ctx.Err() == nil; a++ {
		for b := range g.After[a].All {
			if len(cuts) >= 2*mostCuts || terms > mostTerms || t.ctx.Err() != nil || a != 0 && b != g.End && g.After[a].Meets(g.Before[b]) {
				continue
			}
			for k := range between {
				between[k] = k == a || k == b || g.FitsBetween(a, k, b)
			}
			for _, arc := range arcs {
				if network.SetCapacity(arc[2], 0); between[arc[0]] && between[arc[1]] {
					network.SetCapacity(arc[2], s.value[arc[0]][arc[1]])
				}
			}
			if network.Reset(); network.Push(a, b, 1) > 1-leastViolation {
				continue
			}
			var crossing model.Expr
			side := network.Reaching(b)
			for i, j := range g.Arcs {
				if between[i] && between[j] && !side[i] && side[j] {
					crossing, terms = crossing.Plus(t.x[i][j]), terms+1
				}
			}
			cuts = append(cuts, crossing.GE(1))
		}
	}
	return cuts
}

// pathCuts finds Ascheuer, Fischetti and Grötschel's tournament cuts: of the
// forward arcs among k nodes that cannot be visited in that order, at most k-2 are used.
func (t *tour) pathCuts(s support) (cuts []model.Constraint) {
	g := t.g
	var path []int
	steps := 0
	// missing is how far the forward arcs' values fall short of a whole path.
	var extend func(now, missing float64)
	extend = func(now, missing float64) {
		last := path[len(path)-1]
		for _, j := range s.next[last] {
			short := missing + 1
			for _, i := range path {
				short -= s.value[i][j]
			}
			if steps++; short > 1-leastViolation || slices.Contains(path, j) || steps > 100*g.End {
				continue
			}
			path = append(path, j)
			if arrival := max(now+g.Time[last][j], g.Early[j]); arrival <= g.Late[j] && !t.strands(path, arrival) {
				extend(arrival, short)
			} else if len(cuts) < mostCuts && (len(path) == 2 || !t.fails(path[1:])) {
				cuts = append(cuts, t.tournament(path))
			}
			path = path[:len(path)-1]
		}
	}
	for first := range g.End {
		path, steps = append(path[:0], first), 0
		extend(g.Early[first], 0)
	}
	return cuts
}

// strands reports whether some other node can come neither before a path nor after it.
func (t *tour) strands(path []int, end float64) bool {
	g, first, last := t.g, path[0], path[len(path)-1]
	latest := g.Late[last]
	for k := len(path) - 2; k >= 0; k-- {
		latest = min(g.Late[path[k]], latest-g.Time[path[k]][path[k+1]])
	}
	for v := 1; v < g.End; v++ {
		if end+g.Shortest[last][v] > g.Late[v] && g.Early[v]+g.Shortest[v][first] > latest && !slices.Contains(path, v) {
			return true
		}
	}
	return false
}

// fails reports whether a path is part of no tour. A longer one need not be cut too.
func (t *tour) fails(path []int) bool {
	now := t.g.Early[path[0]]
	for k, j := range path[1:] {
		if now = max(now+t.g.Time[path[k]][j], t.g.Early[j]); now > t.g.Late[j] {
			return true
		}
	}
	return t.strands(path, now)
}

func (t *tour) tournament(path []int) model.Constraint {
	var forward model.Expr
	for k, i := range path {
		for _, j := range path[k+1:] {
			if t.g.Next[i].Has(j) {
				forward = forward.Plus(t.x[i][j])
			}
		}
	}
	return forward.LE(float64(len(path) - 2))
}
