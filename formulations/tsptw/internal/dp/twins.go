package dp

import (
	"context"
	"slices"

	"github.com/milp/milp/formulations/tsptw/internal/route"
)

// predecessors returns the nodes to visit before each one: those that must be, and
// its twins whose windows open and close no later. Twins, such as customers at one
// address, can swap places in a tour at no cost, so some best tour has them in that order.
func predecessors(ctx context.Context, g *route.Graph) []route.Set {
	before, _ := route.NewSets(g.End+1, g.End+1)
	for v := range before {
		copy(before[v], g.Before[v])
	}
	var classes [][]int
	for v := 1; v < g.End && ctx.Err() == nil; v++ {
		class := slices.IndexFunc(classes, func(c []int) bool { return alike(g.Cost, c[0], v) && alike(g.Time, c[0], v) })
		if class < 0 {
			classes = append(classes, []int{v})
			continue
		}
		for _, u := range classes[class] {
			if g.Early[u] <= g.Early[v] && g.Late[u] <= g.Late[v] {
				before[v].Add(u)
			} else if g.Early[v] <= g.Early[u] && g.Late[v] <= g.Late[u] {
				before[u].Add(v)
			}
		}
		classes[class] = append(classes[class], v)
	}
	return before
}

// alike reports whether swapping two nodes leaves a matrix as it is.
func alike(matrix [][]float64, u, v int) bool {
	for k, row := range matrix {
		if k != u && k != v && (matrix[u][k] != matrix[v][k] || row[u] != row[v]) {
			return false
		}
	}
	return matrix[u][v] == matrix[v][u]
}
