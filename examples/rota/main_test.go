package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/milp/milp/internal/testenv"
)

// Friday needs three of four nurses, two of whom want it off: one wish must go, and one is enough.
func TestOneWishGivesWay(t *testing.T) {
	testenv.HiGHS(t)
	conflict, repaired, chosen, err := rota(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if text := conflict.String(); !strings.Contains(text, "row off[A,Fri]") || !strings.Contains(text, "row off[C,Fri]") || strings.Contains(text, "Mon") {
		t.Errorf("the conflict is\n%s", text)
	}
	count, broken := map[string]float64{}, 0
	for _, d := range chosen {
		count[d.Day]++
		if count[d.Nurse]++; slices.Contains(daysOff, d) {
			broken++
		}
	}
	if slices.ContainsFunc(days, func(day string) bool { return count[day] != needed[day] }) ||
		slices.ContainsFunc(nurses, func(nurse string) bool { return count[nurse] > mostDays }) || broken != 1 || repaired.Total != 1 {
		t.Errorf("%v breaks %d wishes, or a rule", chosen, broken)
	}
}
