package route

import (
	"context"
	"math"
	"slices"
)

// New preprocesses an instance whose depot opens at time 0. It leaves out the arcs
// that cost dearest or more. If ctx ends first, the graph is not to be used.
func New(ctx context.Context, cost, time [][]float64, earliest, latest []float64, dearest float64) *Graph {
	end := len(cost)
	g := newGraph(end)
	for i := range end + 1 {
		for _, matrix := range [...][2][][]float64{{g.Cost, cost}, {g.Time, time}} {
			row := matrix[0][i]
			copy(row, matrix[1][i%end])
			row[i%end] = 0
			row[end] = row[0]
		}
		copy(g.Shortest[i], g.Time[i])
		for j, c := range g.Cost[i] {
			if i == end || j == 0 || c >= dearest {
				g.Shortest[i][j] = math.Inf(1)
			} else if i != j && (i != 0 || j != end || end == 1) {
				g.Next[i].Add(j)
				g.Previous[j].Add(i)
			}
		}
		if i < end {
			g.order(i, end)
			g.order(0, i+1)
		}
	}
	for v := 1; v <= end; v++ {
		g.Early[v], g.Late[v] = max(earliest[v%end], 0), latest[v%end]
	}
	g.Early[end] = 0 // coming back early is no fault
	g.shorten(ctx)
	g.Obstacle = g.plainObstacle()
	if g.Obstacle != nil {
		return g
	}
	g.tighten(ctx)
	return g
}

// Restricted returns the graph with only some arcs, and narrower windows.
func (g *Graph) Restricted(ctx context.Context, arcs []Set, early, late []float64) *Graph {
	r := newGraph(g.End)
	r.Cost, r.Time = g.Cost, g.Time
	for i := range g.End + 1 {
		r.Early[i], r.Late[i] = max(g.Early[i], early[i]), min(g.Late[i], late[i])
		copy(r.After[i], g.After[i])
		copy(r.Before[i], g.Before[i])
		for j := range g.End + 1 {
			r.Shortest[i][j] = g.Time[i][j]
			if arcs[i].Has(j) {
				r.Next[i].Add(j)
				r.Previous[j].Add(i)
			} else if i != j {
				r.Shortest[i][j] = math.Inf(1)
			}
		}
		if r.Early[i] > r.Late[i] {
			r.Obstacle = &Obstacle{Kind: Squeezed, Node: i}
			return r
		}
	}
	if g.End > largest {
		r.Shortest = g.Shortest
	} else {
		r.shorten(ctx)
	}
	r.tighten(ctx)
	return r
}

// tighten narrows the windows, finds precedences and removes arcs, while they help each other.
func (g *Graph) tighten(ctx context.Context) {
	const mostPasses, fewArcs = 12, 200_000
	end := g.End
	for pass := 0; pass < mostPasses && ctx.Err() == nil; pass++ {
		g.closeGaps()
		tighter, ordered, fewer := g.tightenWindows(), g.findPrecedences(ctx), g.removeArcs(ctx)
		for v := range end + 1 {
			if g.Obstacle == nil && (g.Early[v] > g.Late[v] || v < end && g.Next[v].Count() == 0 || v > 0 && g.Previous[v].Count() == 0) {
				g.Obstacle = &Obstacle{Kind: Squeezed, Node: g.tightest()}
			}
		}
		// Where many arcs are left, the windows are too wide for more passes to repay.
		if g.Obstacle != nil || !tighter && !ordered && !fewer || g.CountArcs() > fewArcs {
			break
		}
	}
	if g.Obstacle == nil {
		g.closeGaps()
	}
}

// tightest returns the customer whose window has closed furthest.
func (g *Graph) tightest() int {
	best := 1
	room := func(v int) float64 {
		if g.Next[v].Count() == 0 || g.Previous[v].Count() == 0 {
			return math.Inf(-1)
		}
		return g.Late[v] - g.Early[v]
	}
	for v := 2; v < g.End; v++ {
		if room(v) < room(best) {
			best = v
		}
	}
	return best
}

func (g *Graph) order(i, j int) {
	g.After[i].Add(j)
	g.Before[j].Add(i)
}

// largest is the most nodes on which the cubic steps repay their time.
const largest = 600

// shorten is Floyd and Warshall's algorithm. On a large graph it settles for a
// lower bound: a detour has a first arc and a last.
func (g *Graph) shorten(ctx context.Context) {
	if g.End > largest {
		out, in := slices.Repeat([]float64{math.Inf(1)}, g.End+1), slices.Repeat([]float64{math.Inf(1)}, g.End+1)
		for i, j := range g.Arcs {
			if time := g.Time[i][j]; time < out[i] || time < in[j] {
				out[i], in[j] = min(out[i], time), min(in[j], time)
			}
		}
		for i, row := range g.Shortest[:g.End] {
			for j := 1; j <= g.End; j++ {
				if detour := out[i] + in[j]; detour < row[j] {
					row[j] = detour
				}
			}
		}
		return
	}
	for k := 1; k < g.End && ctx.Err() == nil; k++ {
		for _, row := range g.Shortest[:g.End] {
			first := row[k]
			for j, second := range g.Shortest[k][:len(row)] {
				if first+second < row[j] {
					row[j] = first + second
				}
			}
		}
	}
}

// plainObstacle looks for what one or two customers show, which is easiest to explain.
func (g *Graph) plainObstacle() *Obstacle {
	first := func(v int) float64 { return max(g.Early[v], g.Shortest[0][v]) }
	for v := 1; v <= g.End; v++ {
		if g.Shortest[0][v] > g.Late[v] {
			return &Obstacle{Kind: Unreachable, Node: v, Time: g.Shortest[0][v]}
		}
	}
	for v := 1; v < g.End; v++ {
		if back := first(v) + g.Shortest[v][g.End]; back > g.Late[g.End] {
			return &Obstacle{Kind: NoReturn, Node: v, Time: back}
		}
		for u, start := 1, first(v); u < v; u++ {
			if start+g.Shortest[v][u] > g.Late[u] && first(u)+g.Shortest[u][v] > g.Late[v] {
				return &Obstacle{Kind: Clash, Node: u, Other: v}
			}
		}
	}
	return nil
}

// tightenWindows is (10) and (11), and the same over precedences.
func (g *Graph) tightenWindows() (changed bool) {
	for v := range g.End + 1 {
		early, late := math.Inf(1), math.Inf(-1)
		for i := range g.Previous[v].All {
			early = min(early, g.Early[i]+g.Time[i][v])
			if early <= g.Early[v] {
				break
			}
		}
		for j := range g.Next[v].All {
			late = max(late, g.Late[j]-g.Time[v][j])
			if late >= g.Late[v] {
				break
			}
		}
		if math.IsInf(early, 0) {
			early = g.Early[v]
		}
		if math.IsInf(late, 0) {
			late = g.Late[v]
		}
		for i := range g.Before[v].All {
			early = max(early, g.Early[i]+g.Shortest[i][v])
		}
		for j := range g.After[v].All {
			late = min(late, g.Late[j]-g.Shortest[v][j])
		}
		changed = changed || early > g.Early[v] || late < g.Late[v]
		g.Early[v], g.Late[v] = max(g.Early[v], early), min(g.Late[v], late)
	}
	return changed
}

func (g *Graph) findPrecedences(ctx context.Context) (changed bool) {
	for j := 1; j < g.End; j++ {
		for i := 1; i < g.End; i++ {
			if g.Early[j]+g.Shortest[j][i] > g.Late[i] && i != j && !g.Before[j].Has(i) {
				g.order(i, j)
				changed = true
			}
		}
	}
	for k := 1; k < g.End && changed && ctx.Err() == nil; k++ {
		for i := range g.Before[k].All {
			if g.After[k].Within(g.After[i]) {
				continue
			}
			for j := range g.After[k].All {
				if i != j {
					g.order(i, j)
				}
			}
		}
	}
	for v := 1; v < g.End && g.Obstacle == nil; v++ {
		if g.After[v].Meets(g.Before[v]) {
			g.Obstacle = &Obstacle{Kind: Squeezed, Node: v}
		}
	}
	return changed
}

// removeArcs is (9), (15) and (16), and drops an arc that leaves some third
// customer no time on either side of it.
func (g *Graph) removeArcs(ctx context.Context) (changed bool) {
	// Arriving at a node by its harmless time keeps no other customer waiting too long.
	harmless := slices.Repeat([]float64{math.Inf(1)}, g.End+1)
	for j := 1; j <= g.End && g.End <= largest; j++ {
		for k := 1; k < g.End; k++ {
			harmless[j] = min(harmless[j], g.Late[k]-g.Shortest[j][k]-1)
		}
	}
	for i := 0; i < g.End && ctx.Err() == nil; i++ {
		precedes := g.After[i].Count() > 1
		for j := range g.Next[i].All {
			arrival := max(g.Early[i]+g.Time[i][j], g.Early[j])
			useless := arrival > g.Late[j] || g.Before[i].Has(j) || precedes && g.After[i].Meets(g.Before[j])
			if !useless && arrival > harmless[j] {
				departure := min(g.Late[i], g.Late[j]-g.Time[i][j])
				for k := 1; k < g.End && !useless; k++ {
					useless = k != i && k != j && arrival+g.Shortest[j][k] > g.Late[k] && g.Early[k]+g.Shortest[k][i] > departure
				}
			}
			if useless {
				g.Next[i].Remove(j)
				g.Previous[j].Remove(i)
				changed = true
			}
		}
	}
	return changed
}
