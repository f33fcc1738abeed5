package prove

import (
	"context"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// byBlocks proves each block by itself, and joins the proofs.
func (p *prover) byBlocks(ctx context.Context, blocks []block) Result {
	var result Result
	joint := newAssembly(p)
	local := make([]int32, len(p.a.Cost))
	for _, b := range blocks {
		m, err := b.model(&p.a, local)
		if err != nil {
			return p.byTree(ctx)
		}
		part := Run(ctx, p.blockTask(&b, m, len(blocks), result.Work))
		result.Nodes += part.Nodes
		result.Work += part.Work
		result.OutOfMemory = result.OutOfMemory || part.OutOfMemory
		result.OutOfTime = result.OutOfTime || part.OutOfTime
		if c := part.Certificate; c.Tree != nil && c.Cutoff == model.Inf {
			b.relabel(&p.a, c.Tree, 0, 0)
			result.Certificate = &certificate.Certificate{Tree: c.Tree, Cutoff: model.Inf}
			return result
		}
		joint.add(&b, part.Certificate)
		if p.OnProgress != nil {
			p.OnProgress(driver.Progress{Objective: p.best.value + p.a.Constant, Bound: -model.Inf, Nodes: result.Nodes})
		}
	}
	result.Certificate = joint.finish()
	return result
}

// blockTask shares out the tolerance on the optimum evenly.
func (p *prover) blockTask(b *block, m *model.Model, blocks int, spent Work) Task {
	margin := p.marginAt(-p.a.Constant)
	if p.best.point != nil {
		margin = p.marginAt(p.best.value) + p.Target.Asked(p.best.value+p.a.Constant)/5
	}
	return Task{
		Model: m, NewLP: p.NewLP, SolveLP: p.SolveLP, Incumbent: b.pick(p.best.point), Cutoff: model.Inf,
		Lazy: &driver.Tree{}, Allowance: p.Allowance.less(spent), Plain: p.Plain, Threads: p.Threads,
		margin: margin / float64(blocks),
	}
}

// assembly joins the certificates of blocks. Each tree becomes the left side of a split
// on its block's objective, and the next block's goes below the right side.
type assembly struct {
	*prover
	// box is at last, the end of the chain of splits so far.
	box        *certificate.Box
	root, last *certificate.Node
	// total adds up the objective and the rows that the splits have added.
	total certificate.Step
	rows  int32
	// point and direction are filled in block by block. Either is nil once a block has nothing for it.
	point, direction model.Point
	bounded, hasRay  bool
}

func newAssembly(p *prover) *assembly {
	root := &certificate.Node{}
	return &assembly{
		prover: p, box: certificate.NewBox(p.a), root: root, last: root, bounded: true,
		total: certificate.Step{{Row: certificate.Objective, Value: -1}},
		point: make(model.Point, len(p.a.Cost)), direction: make(model.Point, len(p.a.Cost)),
	}
}

func (s *assembly) add(b *block, c *certificate.Certificate) {
	if c.Point == nil {
		s.point = nil
	} else if s.point != nil {
		b.place(c.Point, s.point)
	}
	b.place(c.Ray, s.direction)
	s.hasRay = s.hasRay || c.Ray != nil

	split := &certificate.Split{At: c.Cutoff}
	for _, j := range b.columns {
		if cost := s.a.Cost[j]; cost != 0 {
			split.Index, split.Value = append(split.Index, j), append(split.Value, cost)
		}
	}
	if split.Index == nil {
		return
	}
	if c.Tree == nil {
		s.bounded = false
		return
	}
	row, _ := s.box.Enter(split, true) // the checker will refuse a malformed split too
	if row != 0 {
		s.rows++
		s.total = append(s.total, certificate.Multiplier{Row: row, Value: 1})
	}
	b.relabel(&s.a, c.Tree, row, s.rows)
	s.last.Split, s.last.Left, s.last.Right = split, c.Tree, &certificate.Node{}
	s.last = s.last.Right
}

func (s *assembly) finish() *certificate.Certificate {
	if s.improve(&s.best, s.point) && s.OnSolution != nil {
		s.OnSolution(s.point)
	}
	if s.hasRay && s.point != nil {
		s.best.point, s.ray = s.point, s.direction
	}
	if !s.bounded {
		return s.certificate(nil, -model.Inf)
	}
	s.last.Steps = []certificate.Step{s.total}
	least, _ := s.box.Apply(s.total)
	return s.certificate(s.root, least)
}

// relabel rewrites a block's tree in the whole model's numbers. Its objective becomes the
// row objective, or is left out if that is 0, and above it splits have added so many rows.
func (b *block) relabel(a *model.Arrays, root *certificate.Node, objective, rowsAbove int32) {
	renumber := func(row int32) int32 {
		switch {
		case row == certificate.Objective:
			return objective
		case row < 0:
			return row - rowsAbove
		case int(row) < len(b.rows):
			return b.rows[row]
		}
		return int32(len(a.RowLower)) + b.indicators[int(row)-len(b.rows)]
	}
	for nodes := []*certificate.Node{root}; len(nodes) > 0; {
		n := nodes[len(nodes)-1]
		nodes = nodes[:len(nodes)-1]
		if n == nil {
			continue
		}
		for k, step := range n.Steps {
			n.Steps[k] = nil
			for _, y := range step {
				if y.Row != certificate.Objective || objective != 0 {
					n.Steps[k] = append(n.Steps[k], certificate.Multiplier{Row: renumber(y.Row), Value: y.Value})
				}
			}
		}
		if n.Split != nil {
			n.Split = b.relabelSplit(*n.Split)
			nodes = append(nodes, n.Left, n.Right)
		}
	}
}

func (b *block) relabelSplit(split certificate.Split) *certificate.Split {
	if len(split.Index) == 0 {
		split.Set = int(b.sets[split.Set])
	}
	local := split.Index
	split.Index = nil
	for _, j := range local {
		split.Index = append(split.Index, b.columns[j])
	}
	return &split
}
