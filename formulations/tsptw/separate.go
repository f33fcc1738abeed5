package tsptw

import (
	"cmp"
	"slices"

	"github.com/milp/milp/internal/maxflow"
	"github.com/milp/milp/model"
)

const (
	inSupport      = 1e-6
	leastViolation = 0.02
	// mostCrossings and mostTerms bound the work of a round.
	mostCrossings, mostTerms = 400, 500_000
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
		s.value[i][j] = point.Value(t.x[i][j])
		if s.value[i][j] > inSupport {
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
	var found []crossing
	between := make([]bool, g.End+1)
	for a := 0; a < g.End; a++ {
		for b := range g.After[a].All {
			if len(found) >= mostCrossings || t.ctx.Err() != nil || a != 0 && b != g.End && g.After[a].Meets(g.Before[b]) {
				continue
			}
			for k := range between {
				between[k] = k == a || k == b || g.FitsBetween(a, k, b)
			}
			for _, arc := range arcs {
				network.SetCapacity(arc[2], 0)
				if between[arc[0]] && between[arc[1]] {
					network.SetCapacity(arc[2], s.value[arc[0]][arc[1]])
				}
			}
			network.Reset()
			c := crossing{flow: network.Push(a, b, 1)}
			if c.flow > 1-leastViolation {
				continue
			}
			c.from, c.to = slices.Clone(between), slices.Clone(between)
			for v, reaches := range network.Reaching(b) {
				c.from[v], c.to[v] = c.from[v] && !reaches, c.to[v] && reaches
			}
			if !slices.ContainsFunc(found, c.follows) {
				found = append(slices.DeleteFunc(found, func(other crossing) bool { return other.follows(c) }), c)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b crossing) int { return cmp.Compare(a.flow, b.flow) })
	for k, terms := 0, 0; k < min(len(found), t.cutsPerRound) && terms < mostTerms; k++ {
		row, size := t.cross(found[k])
		cuts, terms = append(cuts, row), terms+size
	}
	return cuts
}

// crossing says that a tour goes from one set of nodes straight to another. A point
// does so only by flow.
type crossing struct {
	from, to []bool
	flow     float64
}

// follows reports whether another crossing implies this one.
func (c crossing) follows(other crossing) bool {
	for v := range c.from {
		if other.from[v] && !c.from[v] || other.to[v] && !c.to[v] {
			return false
		}
	}
	return true
}

// cross returns a crossing's row and its size. Each node has one arc out and one in,
// so the row can count the other arcs at either set instead, if those are fewer.
func (t *tour) cross(c crossing) (model.Constraint, int) {
	var across, otherOut, otherIn []model.Var
	for i, j := range t.g.Arcs {
		switch {
		case c.from[i] && c.to[j]:
			across = append(across, t.x[i][j])
		case c.from[i]:
			otherOut = append(otherOut, t.x[i][j])
		case c.to[j]:
			otherIn = append(otherIn, t.x[i][j])
		}
	}
	count := func(set []bool) (n float64) {
		for _, member := range set {
			if member {
				n++
			}
		}
		return n
	}
	switch least := min(len(across), len(otherOut), len(otherIn)); least {
	case len(across):
		return model.Sum(across...).GE(1), least
	case len(otherOut):
		return model.Sum(otherOut...).LE(count(c.from[:t.g.End]) - 1), least
	default:
		return model.Sum(otherIn...).LE(count(c.to[1:]) - 1), least
	}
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
			steps++
			if short > 1-leastViolation || slices.Contains(path, j) || steps > 100*g.End {
				continue
			}
			path = append(path, j)
			if arrival := max(now+g.Time[last][j], g.Early[j]); arrival <= g.Late[j] && !t.strands(path, arrival) {
				extend(arrival, short)
			} else if len(cuts) < t.cutsPerRound && (len(path) == 2 || !t.fails(path[1:])) {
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
		now = max(now+t.g.Time[path[k]][j], t.g.Early[j])
		if now > t.g.Late[j] {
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
