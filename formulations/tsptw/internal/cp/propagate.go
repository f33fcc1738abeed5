package cp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/milp/milp/formulations/tsptw/internal/route"
)

// Model is one of the paper's models.
type Model string

// The models M1, M2 and M3. All have the redundant constraints of section 4.2.
const (
	Basic    Model = "basic"
	Boolean  Model = "boolean"
	Position Model = "position"
)

// propagate runs the model's constraints until nothing changes, and reports success.
func (s *store) propagate(ctx context.Context, m Model) bool {
	s.changed = true
	for pass := 0; s.changed && !s.failed && ctx.Err() == nil; pass++ {
		// Round a cycle, times would creep through the whole of a very wide window.
		s.changed, s.creeping = false, pass > 100+4*s.g.End
		s.circuit()
		s.windows()
		if m == Basic || s.failed {
			continue
		}
		s.orders()
		if m == Boolean {
			s.transitivity()
		} else if !s.failed {
			s.positions()
			s.energy()
		}
	}
	return !s.failed
}

// circuit is (3) and (8): fixed arcs exclude their rivals, and no chain may close.
func (s *store) circuit() {
	end := s.g.End
	for v := range end {
		if j := s.successor(v); j >= 0 {
			s.require(v, j)
		}
		if s.previous[v+1].Count() == 1 {
			s.require(s.previous[v+1].First(), v+1)
		}
	}
	chained, fromDepot, depotLength, toEnd := 0, 0, 0, -1
	for head := 0; head <= end && !s.failed; head++ {
		if p := s.previous[head]; p.Count() == 1 && s.successor(p.First()) == head {
			continue
		}
		tail, length := head, 1
		for j := s.successor(tail); j >= 0 && s.previous[j].Count() == 1; j = s.successor(tail) {
			tail, length = j, length+1
		}
		s.forbid(tail, head)
		chained += length
		if head == 0 {
			fromDepot, depotLength = tail, length
			s.failed = s.failed || tail == end && length <= end
		} else if tail == end && depotLength+length <= end {
			toEnd = head
		}
	}
	if toEnd >= 0 {
		s.forbid(fromDepot, toEnd)
	}
	// Nodes on no chain are on a cycle. After a change, the count may be stale.
	s.failed = s.failed || chained <= end && !s.changed
}

// windows is (6), and (9) to (11).
func (s *store) windows() {
	g := s.g
	for v := 0; v <= g.End && !s.failed; v++ {
		early, late := math.Inf(1), math.Inf(-1)
		for j := range s.next[v].All {
			if s.early[v]+g.Time[v][j] > s.late[j] {
				s.forbid(v, j)
			} else if leave := s.late[j] - g.Time[v][j]; leave > late {
				late = leave
			}
		}
		for i := range s.previous[v].All {
			if arrival := s.early[i] + g.Time[i][v]; arrival < early {
				early = arrival
			}
		}
		if v > 0 {
			s.startFrom(v, early)
		}
		if v < g.End {
			s.startBy(v, late)
		}
	}
}

// orders is (14) both ways, with shortest paths, and orders the ends of fixed arcs.
func (s *store) orders() {
	g := s.g
	for i := 1; i < g.End && !s.failed; i++ {
		if j := s.successor(i); j >= 0 {
			s.order(i, j)
		}
		for k := 1; k < g.End; k++ {
			switch reach := s.early[i] + g.Shortest[i][k]; {
			case s.after[i].Has(k):
				s.startFrom(k, reach)
				s.startBy(i, s.late[k]-g.Shortest[i][k])
			case reach > s.late[k] && i != k:
				s.order(k, i)
			}
		}
	}
}

// transitivity is (13) and (15).
func (s *store) transitivity() {
	for i := 0; i < s.g.End && !s.failed; i++ {
		for k := range s.after[i].All {
			if !s.after[k].Within(s.after[i]) {
				for j := range s.after[k].All {
					s.order(i, j)
				}
			}
		}
		for j := range s.next[i].All {
			if s.after[i].Meets(s.before[j]) {
				s.forbid(i, j)
			}
		}
		// Nothing comes between the ends of a fixed arc.
		if j := s.successor(i); j >= 0 {
			for k := range s.after[i].All {
				if k != j {
					s.order(j, k)
				}
			}
			for k := range s.before[j].All {
				if k != i {
					s.order(k, i)
				}
			}
		}
	}
}

// positions is (17) and (21) to (23), on the positions' bounds.
func (s *store) positions() {
	end := s.g.End
	for i := 0; i <= end && !s.failed; i++ {
		s.placeWithin(i, s.before[i].Count(), end-s.after[i].Count())
		for k := range s.next[i].All {
			if s.first[k] > s.last[i]+1 || s.last[k] <= s.first[i] {
				s.forbid(i, k)
			}
		}
		if j := s.successor(i); j >= 0 {
			s.placeWithin(j, s.first[i]+1, s.last[i]+1)
			s.placeWithin(i, s.first[j]-1, s.last[j]-1)
		}
		for k := 1; k < end; k++ {
			switch {
			case s.after[i].Has(k):
				s.placeWithin(k, s.first[i]+1, end)
				s.placeWithin(i, 0, s.last[k]-1)
			case k != i && s.last[i] <= s.first[k]:
				s.order(i, k)
			}
		}
	}
}

// energy is the reasoning of section 4.4: the time left after a visit bounds how
// many visits can follow it, and the same before it.
func (s *store) energy() {
	g, end := s.g, s.g.End
	var buffer [2][64]float64
	leaving, reaching, nodes := buffer[0][:0], buffer[1][:0], make([]int, 0, 64)
	for v := range end + 1 {
		out, in := math.Inf(1), math.Inf(1)
		for j := range s.next[v].All {
			out = math.Min(out, g.Time[v][j])
		}
		for i := range s.previous[v].All {
			in = math.Min(in, g.Time[i][v])
		}
		leaving, reaching = append(leaving, out), append(reaching, in)
		if v > 0 && v < end {
			nodes = append(nodes, v)
		}
	}
	// fitting returns the time that the visits known to be on one side need, and
	// the most visits that the room on that side can hold.
	fitting := func(i int, duration []float64, known, opposite route.Set, room float64) (need float64, count int) {
		need = duration[i]
		for _, v := range nodes {
			if known.Has(v) {
				need, count = need+duration[v], count+1
			}
		}
		room -= need
		for _, v := range nodes {
			if v != i && !known.Has(v) && !opposite.Has(v) {
				room -= duration[v]
				if room < -negligible {
					break
				}
				count++
			}
		}
		return need, count
	}
	slices.SortFunc(nodes, func(a, b int) int { return cmp.Compare(leaving[a], leaving[b]) })
	for i := 1; i < end && !s.failed; i++ {
		need, count := fitting(i, leaving, s.after[i], s.before[i], s.late[end]-s.early[i])
		s.startBy(i, s.late[end]-need)
		s.placeWithin(i, end-1-count, end)
	}
	slices.SortFunc(nodes, func(a, b int) int { return cmp.Compare(reaching[a], reaching[b]) })
	for i := 1; i < end && !s.failed; i++ {
		need, count := fitting(i, reaching, s.before[i], s.after[i], s.late[i]-s.early[0])
		s.startFrom(i, s.early[0]+need)
		s.placeWithin(i, 0, count+1)
	}
}
