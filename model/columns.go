package model

import (
	"runtime"
	"sync"

	"github.com/milp/milp/internal/pages"
)

// ByColumn returns a copy of the coefficients, ordered by variable. Variable j has
// value[k] in row[k], for k from start[j] up to start[j+1], and its rows ascend.
func (a Arrays) ByColumn() (start, row []int32, value []float64) {
	vars, count := len(a.Cost), len(a.Index)
	start = pages.Zeros[int32](vars + 2)
	row = pages.Zeros[int32](count)
	value = pages.Zeros[float64](count)
	for _, j := range a.Index {
		start[j+2]++
	}
	for j := 2; j < len(start); j++ {
		start[j] += start[j-1]
	}
	// Scattered writes cost far more than reads, so each goroutine reads every
	// coefficient and writes those of its own variables.
	const leastPerPart, mostParts = 1 << 18, 4
	parts := min(runtime.GOMAXPROCS(0), 1+count/leastPerPart, mostParts)
	var wg sync.WaitGroup
	for part := range parts {
		first, end := vars*part/parts, vars*(part+1)/parts
		wg.Go(func() { a.scatter(int32(first), start[first+1:end+1], row, value) })
	}
	wg.Wait()
	return start[:vars+1], row, value
}

// scatter places the coefficients of variables from first on, one for each entry
// of next, which says where a variable's next coefficient goes.
func (a *Arrays) scatter(first int32, next, row []int32, value []float64) {
	for i := range a.RowLower {
		values := a.Value[a.Start[i]:a.Start[i+1]]
		for k, j := range a.Index[a.Start[i]:a.Start[i+1]] {
			if own := uint(j - first); own < uint(len(next)) {
				at := next[own]
				row[at] = int32(i)
				value[at] = values[k]
				next[own]++
			}
		}
	}
}
