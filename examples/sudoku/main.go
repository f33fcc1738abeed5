// Command sudoku fills in a grid, with all-different constraints.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"slices"

	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/csvdata"
)

// cell counts its row and column from 1.
type cell struct{ Row, Column int }

func build(clues map[cell]float64) (*model.Model, *model.Family[cell]) {
	m := model.New("sudoku")
	nine := []int{1, 2, 3, 4, 5, 6, 7, 8, 9}
	digit := model.OverProduct[cell](m, "digit", model.Integer, 1, 9, nine, nine)
	rows := model.GroupBy(digit, nine, func(c cell) int { return c.Row })
	columns := model.GroupBy(digit, nine, func(c cell) int { return c.Column })
	boxes := model.GroupBy(digit, nine, func(c cell) int { return (c.Row-1)/3*3 + (c.Column+2)/3 })
	for _, i := range nine {
		m.Require("row", model.AllDifferent(rows.Vars(i)...), i)
		m.Require("column", model.AllDifferent(columns.Vars(i)...), i)
		m.Require("box", model.AllDifferent(boxes.Vars(i)...), i)
	}
	for c, clue := range clues {
		m.Fix(digit.At(c), clue)
	}
	return m, digit
}

// solve returns the digits, row by row.
func solve(ctx context.Context, clues map[cell]float64) ([]float64, error) {
	m, digit := build(clues)
	res, err := highs.New().Solve(ctx, m)
	if err != nil {
		return nil, err
	}
	return res.Values(digit.Vars()), res.Err()
}

func main() {
	path := flag.String("data", "examples/sudoku/clues.csv", "the clues")
	flag.Parse()
	_, clues, err := csvdata.ReadFile[cell, float64](context.Background(), *path, "row", "column", "digit")
	if err != nil {
		log.Fatal(err)
	}
	digits, err := solve(context.Background(), clues)
	if err != nil {
		log.Fatal(err)
	}
	for row := range slices.Chunk(digits, 9) {
		fmt.Println(row)
	}
}
