package main

import (
	"cmp"
	"slices"
	"testing"

	"github.com/milp/milp/internal/testenv"
)

func TestBothListsAgreeWithEverySubset(t *testing.T) {
	testenv.HiGHS(t)
	var all, want []choice
	for subset := range 1 << len(projects) {
		var c choice
		cost := 0.0
		for k, p := range projects {
			if subset>>k&1 == 1 {
				cost, c.profit, c.emissions = cost+p.Cost, c.profit+p.Profit, c.emissions+p.Emissions
			}
		}
		if cost <= budget {
			all = append(all, c)
		}
	}
	slices.SortFunc(all, func(a, b choice) int {
		return cmp.Or(cmp.Compare(b.profit, a.profit), cmp.Compare(a.emissions, b.emissions))
	})
	for _, c := range all {
		if len(want) == 0 || c.emissions < want[len(want)-1].emissions {
			want = append(want, c)
		}
	}
	front, best, err := choices(t.Context())
	if err != nil || !slices.EqualFunc(front, want, func(a, b choice) bool { return a.profit == b.profit && a.emissions == b.emissions }) {
		t.Errorf("the front is %v, %v; want %v", front, err, want)
	}
	if !slices.EqualFunc(best, all[:3], func(a, b choice) bool { return a.profit == b.profit }) {
		t.Errorf("the best are %v; want %v", best, all[:3])
	}
}
