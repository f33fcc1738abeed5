package main

import (
	"slices"

	"github.com/milp/milp/model"
)

// arrays holds the same models with no modelling layer: exact sizes, and no names.
var arrays = map[string]func(int) model.Arrays{"linopy": linopyByHand, "queens": queensByHand}

func allocate(vars, rows, nonzeros int, kind model.Kind, lower, upper float64) model.Arrays {
	return model.Arrays{
		Cost: make([]float64, vars), Kind: slices.Repeat([]model.Kind{kind}, vars),
		Lower: slices.Repeat([]float64{lower}, vars), Upper: slices.Repeat([]float64{upper}, vars),
		RowLower: make([]float64, 0, rows), RowUpper: make([]float64, 0, rows), Start: make([]int32, 1, rows+1),
		Index: make([]int32, 0, nonzeros), Value: make([]float64, 0, nonzeros),
	}
}

func endRow(a *model.Arrays, lower, upper float64) {
	a.RowLower, a.RowUpper, a.Start = append(a.RowLower, lower), append(a.RowUpper, upper), append(a.Start, int32(len(a.Index)))
}

func linopyByHand(n int) model.Arrays {
	a := allocate(2*n*n, 2*n*n, 4*n*n, model.Continuous, -model.Inf, model.Inf)
	for x := range int32(n * n) {
		y := x + int32(n*n)
		a.Cost[x], a.Cost[y] = 2, 1
		a.Index, a.Value = append(a.Index, x, y), append(a.Value, 1, -1)
		endRow(&a, float64(int(x)/n-1), model.Inf)
		a.Index, a.Value = append(a.Index, x, y), append(a.Value, 1, 1)
		endRow(&a, 0, model.Inf)
	}
	return a
}

func queensByHand(n int) model.Arrays {
	a := allocate(n*n, 6*n, 4*n*n, model.Integer, 0, 1)
	line := func(first, step, count int, lower float64) {
		for k := range count {
			a.Index, a.Value = append(a.Index, int32(first+k*step)), append(a.Value, 1)
		}
		endRow(&a, lower, 1)
	}
	for i := range n {
		line(i*n, 1, n, 1)
		line(i, n, n, 1)
	}
	for d := range 2*n - 1 {
		first, count := max(d-n+1, 0), min(d+1, 2*n-1-d)
		line(first*n+d-first, n-1, count, -model.Inf)
		line(first*n+n-1-d+first, n+1, count, -model.Inf)
	}
	return a
}
