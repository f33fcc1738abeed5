package prove

import (
	"slices"
	"strconv"

	"github.com/milp/milp/backends/internal/partition"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/model"
)

// One tree over independent blocks is as large as the product of theirs. So each block
// gets a tree of its own, which shows that its part of the objective is above some
// value, and one step adds those up.

// block lists the model's variables and constraints that belong to one block.
type block struct{ columns, rows, indicators, sets []int32 }

// blocks returns the model's independent blocks, or nil unless two of them have choices
// to make. All that have none count as one.
func (p *prover) blocks() []block {
	a := &p.a
	if p.margin > 0 || p.separates() || len(p.lazy.rows) > 0 || !primal.IsDiscrete(a) {
		return nil
	}
	groups := partition.New(len(a.Cost))
	for i := range a.RowLower {
		if a.Start[i] == a.Start[i+1] && (a.RowLower[i] > 0 || a.RowUpper[i] < 0) {
			return nil // it belongs to no block, and settles the matter
		}
		for _, j := range a.Index[a.Start[i]:a.Start[i+1]] {
			groups.Join(a.Index[a.Start[i]], j)
		}
	}
	for _, indicator := range a.Indicators {
		for _, t := range indicator.Then.Expr.Terms() {
			groups.Join(int32(indicator.If.Index()), int32(t.Var.Index()))
		}
	}
	sizes, discrete := make([]int, len(a.Cost)), make([]bool, len(a.Cost))
	for _, set := range a.Sets {
		for _, v := range set.Vars {
			groups.Join(int32(set.Vars[0].Index()), int32(v.Index()))
			discrete[v.Index()] = true
		}
	}
	for j, kind := range a.Kind {
		leader := groups.Leader(int32(j))
		sizes[leader]++
		discrete[leader] = discrete[leader] || discrete[j] || kind != model.Continuous
	}

	blocks, numbers := []block{{}}, map[int32]int{}
	of := func(j int) *block {
		leader := groups.Leader(int32(j))
		if numbers[leader] == 0 && discrete[leader] && sizes[leader] > 1 {
			numbers[leader] = len(blocks)
			blocks = append(blocks, block{})
		}
		return &blocks[numbers[leader]]
	}
	for j := range a.Cost {
		b := of(j)
		b.columns = append(b.columns, int32(j))
	}
	if len(blocks) < 3 {
		return nil
	}
	for i := range a.RowLower {
		if a.Start[i] < a.Start[i+1] {
			b := of(int(a.Index[a.Start[i]]))
			b.rows = append(b.rows, int32(i))
		}
	}
	for k, indicator := range a.Indicators {
		b := of(indicator.If.Index())
		b.indicators = append(b.indicators, int32(k))
	}
	for k, set := range a.Sets {
		if len(set.Vars) > 0 {
			b := of(set.Vars[0].Index())
			b.sets = append(b.sets, int32(k))
		}
	}
	return slices.DeleteFunc(blocks, func(b block) bool { return b.columns == nil })
}

// model returns a block as a model of its own. local is room for a position for each of a's variables.
func (b *block) model(a *model.Arrays, local []int32) (*model.Model, error) {
	part := model.Arrays{Start: []int32{0}}
	for k, j := range b.columns {
		local[j] = int32(k)
		part.Cost, part.Kind = append(part.Cost, a.Cost[j]), append(part.Kind, a.Kind[j])
		part.Lower, part.Upper = append(part.Lower, a.Lower[j]), append(part.Upper, a.Upper[j])
	}
	for _, i := range b.rows {
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			part.Index, part.Value = append(part.Index, local[a.Index[k]]), append(part.Value, a.Value[k])
		}
		part.Start = append(part.Start, int32(len(part.Index)))
		part.RowLower, part.RowUpper = append(part.RowLower, a.RowLower[i]), append(part.RowUpper, a.RowUpper[i])
	}
	name := func(dst []byte, position int) []byte { return strconv.AppendInt(dst, int64(position), 10) }
	m, err := model.FromArrays("block", part, name, name)
	if err != nil {
		return nil, err
	}
	own := func(v model.Var) model.Var { return m.Var(int(local[v.Index()])) }
	for _, k := range b.indicators {
		indicator := a.Indicators[k]
		var sum model.Expr
		for _, t := range indicator.Then.Expr.Terms() {
			sum = sum.PlusTerm(t.Coef, own(t.Var))
		}
		indicator.If, indicator.Then.Expr = own(indicator.If), sum
		m.AddIndicator(indicator)
	}
	for _, k := range b.sets {
		set := model.SOS{Type: a.Sets[k].Type}
		for _, v := range a.Sets[k].Vars {
			set.Vars = append(set.Vars, own(v))
		}
		m.AddSOS(set)
	}
	return m, m.Err()
}

// pick returns a block's part of a point, which may be nil.
func (b *block) pick(point model.Point) (part model.Point) {
	for k := 0; point != nil && k < len(b.columns); k++ {
		part = append(part, point[b.columns[k]])
	}
	return part
}

func (b *block) place(part, point model.Point) {
	for k, x := range part {
		point[b.columns[k]] = x
	}
}
