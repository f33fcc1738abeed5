package prove

import (
	"cmp"
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/lu"
)

// gomoryCuts rounds the rows of the simplex tableau whose basic variables are most fractional.
func (d *rounder) gomoryCuts(limit Work) []*cut {
	r := d.r
	basis := r.lp.Basis()
	if basis == nil {
		return nil
	}
	factors, place := d.factor(basis)
	var fractional []int
	offWhole := func(k int) float64 {
		x := d.point[r.columns[k]]
		return math.Abs(x - math.Round(x))
	}
	for k, j := range r.columns {
		if place[k] >= 0 && d.a.Kind[j].IsInteger() && offWhole(k) > 0.02 {
			fractional = append(fractional, k)
		}
	}
	slices.SortStableFunc(fractional, func(x, y int) int { return cmp.Compare(offWhole(y), offWhole(x)) })

	const most = 100
	var cuts []*cut
	inverse := make([]float64, len(r.rows))
	for _, k := range fractional[:min(len(fractional), most)] {
		if d.work >= min(limit, d.limit) {
			break
		}
		clear(inverse)
		inverse[place[k]] = 1
		factors.SolveTransposed(inverse)
		d.work += perTerm * Work(factors.Size()+len(inverse))
		var rows []weighted
		for i, weight := range inverse {
			if math.Abs(weight) > 1e-10 && d.usable(i) {
				rows = append(rows, weighted{i, weight * r.rows[i].scale})
			}
		}
		side, ok := d.measure(rows)
		if !ok || d.depth(side, 1) <= 0 {
			continue
		}
		if c := d.round(side, 1); c != nil {
			cuts = append(cuts, c)
		}
	}
	return cuts
}

// factor factors the basic columns over the rows that bind. place gives each column's
// position in a solution, or -1.
func (d *rounder) factor(basis []driver.BasisStatus) (factors *lu.Factors, place []int) {
	r := d.r
	rows, values := make([][]int32, len(r.columns)), make([][]float64, len(r.columns))
	rowCounts := make([]int, len(r.rows))
	for i, row := range r.rows {
		if basis[len(r.columns)+i] == driver.Basic {
			continue
		}
		for at, k := range row.index {
			if basis[k] == driver.Basic {
				rows[k], values[k] = append(rows[k], int32(i)), append(values[k], row.value[at])
				rowCounts[i]++
			}
		}
	}
	order := make([]int, len(r.columns))
	for k := range order {
		order[k] = k
	}
	// Short columns go first, as they make no fill.
	slices.SortStableFunc(order, func(x, y int) int { return len(rows[x]) - len(rows[y]) })
	factors, place = lu.New(rowCounts), slices.Repeat([]int{-1}, len(r.columns))
	for _, k := range order {
		if rows[k] != nil {
			place[k] = factors.Add(rows[k], values[k], 1e-11)
		}
	}
	d.work += perTerm * Work(10*factors.Size()+r.nonzeros)
	return factors, place
}
