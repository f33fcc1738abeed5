package cp

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/milp/milp/formulations/tsptw/internal/route"
)

// Strategy is one of the branching strategies of the paper's section 6.
type Strategy string

// The strategies.
const (
	Path       Strategy = "path"       // PathMaintain
	MinDomain  Strategy = "mindom"     // MinDomNextPred
	Pesant     Strategy = "pesant"     // HeuristiquePesant
	Nogood     Strategy = "nogood"     // NoGoodsRecording
	Impact     Strategy = "impact"     // ImpactBoolVar
	Inflection Strategy = "inflection" // InflectionPoint
)

// Strategies returns the strategies that a model has the variables for.
func (m Model) Strategies() []Strategy {
	return append([]Strategy{Path, MinDomain, Pesant, Nogood}, map[Model][]Strategy{Boolean: {Impact}, Position: {Inflection}}[m]...)
}

// decision takes the arc from i to j, or with ordering puts i somewhere before j.
type decision struct {
	i, j     int
	ordering bool
}

// variable is a node's successor, or its predecessor.
type variable struct {
	node     int
	backward bool
	domain   route.Set
}

func (x variable) arc(value int) decision {
	if x.backward {
		return decision{i: value, j: x.node}
	}
	return decision{i: x.node, j: value}
}

// cheapest returns the decision for the value with the least score.
func (x variable) cheapest(score func(decision) float64) decision {
	values := slices.Collect(x.domain.All)
	return x.arc(slices.MinFunc(values, func(a, b int) int { return cmp.Compare(score(x.arc(a)), score(x.arc(b))) }))
}

func (v *solver) decide(s *store, path []int) decision {
	switch v.strategy {
	case Path, Nogood:
		last := path[len(path)-1]
		return variable{node: last, domain: s.next[last]}.cheapest(func(d decision) float64 { return s.early[d.j] + s.late[d.j] })
	case Pesant:
		return mostContested(s.smallest(nil), v.g.End).cheapest(func(d decision) float64 { return v.g.Cost[d.i][d.j] })
	case Impact:
		if d, ok := s.greatestImpact(); ok {
			return d
		}
	}
	var group []int
	if v.strategy == Inflection {
		group = v.group
	}
	x := s.smallest(group)[0]
	return x.arc(x.domain.First())
}

// smallest returns the open variables with the smallest domain, in the first group
// that has any.
func (s *store) smallest(group []int) (found []variable) {
	least := math.MaxInt
	for node := range s.next {
		for _, x := range [...]variable{{node, false, s.next[node]}, {node, true, s.previous[node]}} {
			rank := x.domain.Count()
			if rank < 2 {
				continue
			}
			if group != nil {
				rank += group[node] * len(group)
			}
			if rank < least {
				least, found = rank, found[:0]
			}
			if rank == least {
				found = append(found, x)
			}
		}
	}
	return found
}

// mostContested returns the variable whose values are in the most of these domains.
func mostContested(candidates []variable, end int) (best variable) {
	appearances, most := make([]int, end+1), 0
	for _, x := range candidates {
		for value := range x.domain.All {
			appearances[value]++
		}
	}
	for _, x := range candidates {
		sum := 0
		for value := range x.domain.All {
			sum += appearances[value]
		}
		if sum > most {
			best, most = x, sum
		}
	}
	return best
}

// greatestImpact returns the open pair whose order would narrow the windows most.
func (s *store) greatestImpact() (best decision, found bool) {
	gain := func(i, j int) float64 {
		t := s.g.Shortest[i][j]
		return max(s.early[i]+t-s.early[j], 0) + max(s.late[i]-(s.late[j]-t), 0)
	}
	most := -1.0
	for i := 1; i < s.g.End; i++ {
		for j := i + 1; j < s.g.End; j++ {
			if impact := gain(i, j) + gain(j, i); impact > most && !s.after[i].Has(j) && !s.after[j].Has(i) {
				best, most = decision{i, j, true}, impact
			}
		}
	}
	return best, most >= 0
}

// groups numbers the stretches between the positions that are fixed.
func (s *store) groups() []int {
	group := make([]int, len(s.first))
	for v := range group {
		for u := range group {
			if s.first[u] == s.last[u] && s.first[u] <= s.first[v] {
				group[v]++
			}
		}
	}
	return group
}

// nogoods holds the cost and time of the paths explored, by their set and last node.
type nogoods map[string][][2]float64

const mostNogoods = 4_000_000

// admit reports whether no explored path dominates this one, and if so records it.
// That is early, but no path of the same length is met before this one is done.
func (n *nogoods) admit(g *route.Graph, path []int) bool {
	key := binary.LittleEndian.AppendUint16(make([]byte, g.End/8+1), uint16(path[len(path)-1]))
	cost, now := 0.0, g.Early[0]
	for k, j := range path[1:] {
		key[j/8] |= 1 << (j % 8)
		cost, now = cost+g.Cost[path[k]][j], max(now+g.Time[path[k]][j], g.Early[j])
	}
	known := (*n)[string(key)]
	if slices.ContainsFunc(known, func(old [2]float64) bool { return old[0] <= cost && old[1] <= now }) {
		return false
	}
	if *n == nil {
		*n = nogoods{}
	}
	if len(*n) < mostNogoods {
		(*n)[string(key)] = append(known, [2]float64{cost, now})
	}
	return true
}
