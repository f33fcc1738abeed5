package integral

import "slices"

// component is a set of continuous variables that rows link, scaled so that each of their
// coefficients is ±1: a coefficient's size times its variable's scale is its row's scale.
type component struct {
	varScale, rowScale map[int]fraction
	// byRow and byColumn are its matrix. The columns leave out rows that only bound one variable.
	byRow, byColumn [][]entry
}

// componentOf searches outwards from a variable.
func (g *grid) componentOf(first int) (*component, error) {
	c := &component{varScale: map[int]fraction{first: one}, rowScale: map[int]fraction{}}
	for queue := []int{first}; len(queue) > 0; queue = queue[1:] {
		j := queue[0]
		var column []entry
		for _, use := range g.uses[j] {
			terms := g.open[use.at]
			if len(terms) > 1 {
				column = append(column, use)
			}
			scale := magnitude(use.coef).times(c.varScale[j])
			if !scale.valid() {
				return nil, variableRefusal(j, tooFine)
			}
			if known, seen := c.rowScale[use.at]; seen {
				if known != scale {
					return nil, variableRefusal(j, offGrid)
				}
				continue
			}
			c.rowScale[use.at] = scale
			c.byRow = append(c.byRow, terms)
			for _, t := range terms {
				if _, seen := c.varScale[t.at]; !seen {
					c.varScale[t.at] = scale.over(magnitude(t.coef))
					queue = append(queue, t.at)
				}
			}
		}
		c.byColumn = append(c.byColumn, column)
	}
	return c, nil
}

func atMostTwo(lines [][]entry) bool {
	return !slices.ContainsFunc(lines, func(line []entry) bool { return len(line) > 2 })
}

// balanced reports whether some nodes can be negated so that each edge of two ends has
// one of either sign.
func balanced(edges [][]entry) bool {
	// Node v as it is has the number 2v, and negated 2v+1. Choices that imply each other are joined.
	parent := map[int]int{}
	root := func(v int) int {
		top := v
		for above, ok := parent[top]; ok; above, ok = parent[top] {
			top = above
		}
		for v != top {
			v, parent[v] = parent[v], top
		}
		return top
	}
	for _, ends := range edges {
		if len(ends) < 2 {
			continue
		}
		u, v := 2*ends[0].at, 2*ends[1].at
		if (ends[0].coef > 0) == (ends[1].coef > 0) {
			v++
		}
		if root(u) == root(v^1) {
			return false
		}
		if root(u) != root(v) {
			parent[root(u)] = root(v)
			parent[root(u^1)] = root(v ^ 1)
		}
	}
	return true
}
