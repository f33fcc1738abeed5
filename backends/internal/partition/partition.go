// Package partition groups variables that constraints or products link.
package partition

// Groups is a union-find structure over positions.
type Groups []int32

// New returns so many positions, each in a group of its own.
func New(size int) Groups {
	g := make(Groups, size)
	for j := range g {
		g[j] = int32(j)
	}
	return g
}

// Leader returns the position that stands for j's group, until the next Join.
func (g Groups) Leader(j int32) int32 {
	for g[j] != j {
		g[j] = g[g[j]]
		j = g[j]
	}
	return j
}

// Join puts j's group into i's.
func (g Groups) Join(i, j int32) { g[g.Leader(j)] = g.Leader(i) }
