package main

import (
	"testing"

	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model/csvdata"
)

func TestTheGridKeepsTheRulesAndTheClues(t *testing.T) {
	testenv.HiGHS(t)
	_, clues, err := csvdata.ReadFile[cell, float64](t.Context(), "clues.csv", "row", "column", "digit")
	if err != nil {
		t.Fatal(err)
	}
	digits, err := solve(t.Context(), clues)
	if err != nil || len(digits) != 81 {
		t.Fatalf("got %v, %v", digits, err)
	}
	for i, digit := range digits {
		clue, given := clues[cell{i/9 + 1, i%9 + 1}]
		if digit < 1 || digit > 9 || given && digit != clue {
			t.Errorf("cell %d holds %v", i, digit)
		}
		for j := range i {
			sameBox := i/27 == j/27 && i%9/3 == j%9/3
			if (i/9 == j/9 || i%9 == j%9 || sameBox) && digit == digits[j] {
				t.Errorf("cells %d and %d both hold %v", j, i, digit)
			}
		}
	}
}
