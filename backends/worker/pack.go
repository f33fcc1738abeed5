package worker

import (
	"fmt"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

// A variable is a handle that belongs to one process, so the packed types have its position.
type (
	packedModel struct {
		Maximize                               bool
		Constant                               float64
		Cost, Lower, Upper, RowLower, RowUpper []float64
		Kind                                   []model.Kind
		Start, Index                           []int32
		Value                                  []float64
		Edits, Rewrites                        uint64
		Quadratic                              []model.QuadEntry
		Sets                                   []packedSet
		Indicators                             []packedIndicator
		Generals                               []packedGeneral
		QuadRows                               []packedQuadRow
	}
	// packedRow is an expression, which may have bounds.
	packedRow struct {
		Vars                   []int
		Coefs                  []float64
		Constant, Lower, Upper float64
	}
	packedSet struct {
		Name    string
		Type    int
		Vars    []int
		Weights []float64
	}
	packedIndicator struct {
		Name string
		If   int
		Is   bool
		Then packedRow
	}
	packedGeneral struct {
		Name          string
		Op            model.Op
		Of            []packedGeneral
		Count, Var    int
		Row           packedRow
		Args          []packedRow
		Lengths, X, Y []float64
	}
	packedQuadRow struct {
		Name     string
		Linear   packedRow
		Products []model.QuadEntry
		Cone     []packedRow
	}
)

// each converts a list, and keeps an empty one nil.
func each[A, B any](list []A, convert func(A) B) (converted []B) {
	for _, item := range list {
		converted = append(converted, convert(item))
	}
	return converted
}

func packModel(a model.Arrays) *packedModel {
	return &packedModel{
		Maximize: a.Maximize, Constant: a.Constant, Cost: a.Cost, Lower: a.Lower, Upper: a.Upper, Kind: a.Kind,
		RowLower: a.RowLower, RowUpper: a.RowUpper, Start: a.Start, Index: a.Index, Value: a.Value,
		Edits: a.Edits, Rewrites: a.Rewrites, Quadratic: a.Quadratic,
		Sets: each(a.Sets, func(s model.SOS) packedSet {
			return packedSet{s.Name, s.Type, each(s.Vars, model.Var.Index), s.Weights}
		}),
		Indicators: each(a.Indicators, func(i model.Indicator) packedIndicator {
			return packedIndicator{i.Name, i.If.Index(), i.Is, packRow(i.Then)}
		}),
		Generals: each(a.Generals, packGeneral),
		QuadRows: each(a.QuadRows, packQuadRow),
	}
}

func packRow(c model.Constraint) packedRow {
	row := packedRow{Constant: c.Expr.Constant(), Lower: c.Lower, Upper: c.Upper}
	for _, term := range c.Expr.Terms() {
		row.Vars, row.Coefs = append(row.Vars, term.Var.Index()), append(row.Coefs, term.Coef)
	}
	return row
}

func packExpr(e model.Expr) packedRow { return packRow(model.Constraint{Expr: e}) }

func packGeneral(g model.General) packedGeneral {
	return packedGeneral{
		Name: g.Name, Op: g.Op, Of: each(g.Of, packGeneral), Count: g.Count, Var: g.Var.Index(),
		Row: packRow(g.Row), Args: each(g.Args, packExpr), Lengths: g.Lengths, X: g.X, Y: g.Y,
	}
}

func packQuadRow(q model.QuadRow) packedQuadRow {
	return packedQuadRow{
		Name: q.Name, Linear: packRow(q.Expr.Linear().Between(q.Lower, q.Upper)), Cone: each(q.Cone, packExpr),
		Products: each(q.Expr.Terms(), func(t model.QuadTerm) model.QuadEntry {
			return model.QuadEntry{I: int32(t.X.Index()), J: int32(t.Y.Index()), Coef: t.Coef}
		}),
	}
}

// unpacker has a model whose only use is to give out handles.
type unpacker struct{ handles *model.Model }

func (u unpacker) variable(position int) model.Var {
	if missing := position + 1 - u.handles.NumVars(); missing > 0 {
		u.handles.Binaries("x", missing)
	}
	return u.handles.Var(position)
}

func (u unpacker) model(p *packedModel) model.Arrays {
	return model.Arrays{
		Maximize: p.Maximize, Constant: p.Constant, Cost: p.Cost, Lower: p.Lower, Upper: p.Upper, Kind: p.Kind,
		RowLower: p.RowLower, RowUpper: p.RowUpper, Start: p.Start, Index: p.Index, Value: p.Value,
		Edits: p.Edits, Rewrites: p.Rewrites, Quadratic: p.Quadratic,
		Sets: each(p.Sets, func(s packedSet) model.SOS {
			return model.SOS{Name: s.Name, Type: s.Type, Vars: each(s.Vars, u.variable), Weights: s.Weights}
		}),
		Indicators: each(p.Indicators, func(i packedIndicator) model.Indicator {
			return model.Indicator{Name: i.Name, If: u.variable(i.If), Is: i.Is, Then: u.row(i.Then)}
		}),
		Generals: each(p.Generals, u.general),
		QuadRows: each(p.QuadRows, u.quadRow),
	}
}

func (u unpacker) expr(p packedRow) model.Expr {
	return model.Dot(p.Coefs, each(p.Vars, u.variable)).PlusConst(p.Constant)
}

func (u unpacker) row(p packedRow) model.Constraint { return u.expr(p).Between(p.Lower, p.Upper) }

func (u unpacker) general(p packedGeneral) model.General {
	return model.General{
		Name: p.Name, Op: p.Op, Of: each(p.Of, u.general), Count: p.Count, Var: u.variable(p.Var),
		Row: u.row(p.Row), Args: each(p.Args, u.expr), Lengths: p.Lengths, X: p.X, Y: p.Y,
	}
}

func (u unpacker) quadRow(p packedQuadRow) model.QuadRow {
	sum := model.Quad{}.PlusLinear(u.expr(p.Linear))
	for _, product := range p.Products {
		sum = sum.PlusTerm(product.Coef, u.variable(int(product.I)), u.variable(int(product.J)))
	}
	return model.QuadRow{Name: p.Name, Expr: sum, Lower: p.Linear.Lower, Upper: p.Linear.Upper, Cone: each(p.Cone, u.expr)}
}

// packedOptions has those of [driver.Options] that an engine gets.
type packedOptions struct {
	Gap, AbsoluteGap, Tolerance float64
	Threads, Seed               int
	// Cutoff has one value or none, since gob would drop a pointer to 0.
	Cutoff              []float64
	Start               model.Point
	Native              map[string]any
	SecondPath, HasTree bool
	Priorities          map[int]int
	// Hears says which callbacks are set.
	Hears [eventKinds]bool
}

func packOptions(o driver.Options) *packedOptions {
	p := &packedOptions{
		Gap: o.Gap, AbsoluteGap: o.AbsoluteGap, Tolerance: o.Tolerance, Threads: o.Threads, Seed: o.Seed,
		Start: o.Start, SecondPath: o.SecondPath, HasTree: o.Tree != nil, Native: map[string]any{}, Priorities: map[int]int{},
	}
	if o.Cutoff != nil {
		p.Cutoff = []float64{*o.Cutoff}
	}
	for name, value := range o.Native {
		switch value.(type) {
		case bool, int, int64, float64:
			p.Native[name] = value
		default:
			p.Native[name] = fmt.Sprint(value)
		}
	}
	for v, priority := range o.Priorities {
		p.Priorities[v.Index()] = priority
	}
	p.Hears[onLog], p.Hears[onSolution] = o.OnLog != nil, o.OnSolution != nil
	if tree := o.Tree; tree != nil {
		p.Hears[onInteger], p.Hears[onFractional] = tree.Integer != nil, tree.Fractional != nil
		p.Hears[onHeuristic], p.Hears[onCutoff] = tree.Heuristic != nil, tree.Cutoff != nil
	}
	return p
}

// options returns them without their callbacks.
func (u unpacker) options(p *packedOptions) driver.Options {
	o := driver.Options{
		Gap: p.Gap, AbsoluteGap: p.AbsoluteGap, Tolerance: p.Tolerance, Threads: p.Threads, Seed: p.Seed,
		Start: p.Start, SecondPath: p.SecondPath, Native: p.Native, Priorities: map[model.Var]int{},
	}
	if p.Cutoff != nil {
		o.Cutoff = &p.Cutoff[0]
	}
	for position, priority := range p.Priorities {
		o.Priorities[u.variable(position)] = priority
	}
	return o
}
