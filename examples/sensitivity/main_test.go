package main

import (
	"math"
	"slices"
	"testing"

	"github.com/milp/milp/internal/testenv"
)

// By hand: chairs and tables use up the wood and the hours, so 2 w + 3 h = 30 and
// 6 w + 4 h = 70 price those at 9 and 4.
func TestTheReportAgreesWithArithmetic(t *testing.T) {
	testenv.HiGHS(t)
	s, err := report(t.Context(), workshop())
	if err != nil {
		t.Fatal(err)
	}
	chairs, shelves, wood := s.Vars[0], s.Vars[2], s.Rows[0]
	got := []float64{chairs.Value, wood.Dual, s.Rows[1].Dual, shelves.ReducedCost, shelves.CostRange.Upper, chairs.CostRange.Upper, wood.RHSRange.Lower, wood.RHSRange.Upper}
	want := []float64{24, 9, 4, 45 - 4*9 - 5*4, 56, 70 * 3 / 4.0, 200 * 2 / 3.0, 200 * 6 / 4.0}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}
