package mesh

import "github.com/milp/milp/model"

func flow() formulation {
	link := func(s *selection) { s.addFlow(s.addRoot()) }
	return combine(formulation{Name: "flow", Summary: "connectivity by a flow from one root"}, perCell(12), linkedBy(link), fractionalRatio, link)
}

// addRoot makes the root the chosen cell that ranks first. Good cells rank first
// and are in most regions, so the relaxation has little room to spread the root.
func (s *selection) addRoot() []model.Var {
	root := make([]model.Var, len(s.x))
	var earlier model.Expr
	for _, v := range s.g.Ranked {
		cell := s.g.Cells[v]
		root[v] = s.m.Binary("root", cell.Row, cell.Column)
		rooted := s.m.Continuous("rooted", 0, 1, cell.Row, cell.Column)
		s.m.Add("root_chosen", model.LE(root[v], s.x[v]), cell.Row, cell.Column)
		s.m.Add("root_so_far", model.EQ(rooted, earlier.Plus(root[v])), cell.Row, cell.Column)
		s.m.Add("root_first", model.LE(s.x[v], rooted), cell.Row, cell.Column)
		earlier = model.AsExpr(rooted)
	}
	s.m.Add("one_root", earlier.EQ(1))
	s.root = root
	return root
}

// addFlow sends one unit from the root to each chosen cell, through chosen cells only.
func (s *selection) addFlow(root []model.Var) {
	arcs := map[[2]int]model.Var{}
	for v, cell := range s.g.Cells {
		for _, u := range s.g.Neighbours[v] {
			arcs[[2]int{v, u}] = s.m.Continuous("flow", 0, model.Inf, cell.Row, cell.Column, s.g.Cells[u].Row, s.g.Cells[u].Column)
		}
	}
	most := float64(s.most)
	for v, cell := range s.g.Cells {
		in := s.around(v, func(u int) model.Var { return arcs[[2]int{u, v}] })
		out := s.around(v, func(u int) model.Var { return arcs[[2]int{v, u}] })
		s.m.Add("keeps_one", model.GE(in.Minus(out), s.x[v].PlusTerm(-most, root[v])), cell.Row, cell.Column)
		s.m.Add("through_chosen", model.LE(in, s.x[v].Minus(root[v]).Times(most-1)), cell.Row, cell.Column)
	}
}
