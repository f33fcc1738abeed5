package model

// piecewise expands y = f(x) as a convex combination of the breakpoints, in which
// only the two ends of one chosen piece have weight.
func (x *expansion) piecewise(g General) {
	weights, chosen := make([]Var, len(g.X)), make([]Var, len(g.X)-1)
	for i := range weights {
		weights[i] = x.model.Continuous(x.nextName(), 0, 1)
	}
	for i := range chosen {
		chosen[i] = x.model.Binary(x.nextName())
	}
	x.addRow(Sum(weights...).EQ(1))
	x.addRow(Sum(chosen...).EQ(1))
	x.addRow(EQ(g.Args[0], Dot(g.X, weights)))
	x.addRow(EQ(g.Var, Dot(g.Y, weights)))
	for i, weight := range weights {
		adjacent := chosen[max(i-1, 0):min(i+1, len(chosen))]
		x.addRow(LE(weight, Sum(adjacent...)))
	}
	x.fillers = append(x.fillers, func(f *filling) {
		piece, share, _ := nearestOnGraph(g.X, g.Y, f.point.Value(g.Args[0]), f.point.at(g.Var))
		f.point[chosen[piece].Index()] = 1
		f.point[weights[piece].Index()] = 1 - share
		f.point[weights[piece+1].Index()] = share
	})
}
