package callbacks

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// Column is a variable that a model leaves out. Its values run from 0 upwards.
type Column struct {
	// Name is "column" and its position if it is empty.
	Name    string
	Kind    model.Kind
	Cost    float64
	Entries []model.Entry
}

// Pricing describes the columns that a model leaves out.
type Pricing struct {
	// Price returns columns that would improve the LP, or nothing if there is none.
	// A column improves a minimisation if its cost is less than the sum of its
	// entries times their rows' duals, and a maximisation if its cost is more. Those
	// that improve by less than a solver's tolerance are passed over.
	Price func(ctx context.Context, dual func(model.Row) float64) ([]Column, error)
	// Heuristic says that Price may miss a column, so that the LP's value is no bound.
	Heuristic bool
	// Integral says that every solution's objective is whole, so that the bound can be rounded.
	Integral bool
}

// Generated is the outcome of [Generate]. Its solution is the best that the columns
// found allow. It is Optimal only if that meets the LP's value, with the proof "search".
type Generated struct {
	*backends.Result
	// LP is the last solve of the relaxation, with its value and duals.
	LP *backends.Result
	// Model is the model with the columns found, and Vars holds the variable of each of Columns.
	Model   *model.Model
	Columns []Column
	Vars    []model.Var
	Rounds  int
}

// Generate solves the relaxation of m by column generation, and then m itself over
// the columns found. It leaves m unchanged. With [backends.Relax] it stops after the
// first step. Pricing may take four fifths of a time limit.
//
// The model may start with too few columns to be feasible. The duals that Price
// gets are then a large multiple of a Farkas ray.
func Generate(ctx context.Context, solver backends.Solver, m *model.Model, pricing Pricing, options ...backends.Option) (*Generated, error) {
	began, o := time.Now(), backends.Collect(options...)
	if pricing.Price == nil || o.Cutoff != nil {
		return nil, errors.New("callbacks: column generation needs a Price function, and takes no cutoff")
	}
	if a := m.Arrays(); len(a.Quadratic) > 0 {
		return nil, fmt.Errorf("callbacks: column generation needs a linear model, and %w", model.ErrQuadratic)
	}
	ctx, cancel := o.Context(ctx)
	defer cancel()
	g := &generator{Generated: Generated{Model: m.Clone()}, pricing: pricing, sign: 1}
	if m.Arrays().Maximize {
		g.sign = -1
	}
	g.session = backends.Open(solver, g.Model)
	defer g.session.Close()
	options = append(slices.Clip(options), backends.Start(nil))
	priced := ctx
	if deadline, ok := ctx.Deadline(); ok && !o.Relax {
		priced, cancel = context.WithTimeout(ctx, time.Until(deadline)*4/5)
		defer cancel()
	}
	converged, err := g.price(priced, o, append(slices.Clip(options), backends.Relax(), backends.OnProgress(nil)))
	if err != nil {
		return nil, err
	}
	r := new(*g.LP)
	if !o.Relax && g.LP.Status != backends.Infeasible && slices.ContainsFunc(g.Model.Arrays().Kind, func(k model.Kind) bool { return k != model.Continuous }) {
		r, err = g.session.Solve(ctx, append(options, backends.NoConfirm())...)
		if err != nil {
			return nil, err
		}
	}
	g.Result = r
	if !converged && r.Stop == backends.StopDone {
		r.Stop = backends.StopOf(priced)
	}
	g.judge(converged, o)
	r.Elapsed = time.Since(began)
	return &g.Generated, nil
}

type generator struct {
	Generated
	pricing Pricing
	session *backends.Session
	sign    float64
}

// price adds columns until none improves, and reports whether it got that far.
func (g *generator) price(ctx context.Context, o backends.Options, options []backends.Option) (converged bool, err error) {
	for {
		lp, err := g.session.Solve(ctx, options...)
		if err != nil {
			return false, err
		}
		g.Rounds++
		if g.LP == nil || lp.Status != backends.Unknown {
			g.LP = lp
		}
		if o.OnProgress != nil && lp.HasSolution() {
			o.OnProgress(backends.Progress{Objective: lp.Objective, Bound: -g.sign * model.Inf})
		}
		prices := g.prices(lp)
		added := 0
		for k := 0; k < len(prices) && added == 0; k++ {
			columns, err := g.pricing.Price(ctx, prices[k])
			if ctx.Err() != nil && (err == nil || errors.Is(err, ctx.Err())) {
				return false, nil // pricing that was cut short shows nothing
			}
			if err != nil {
				return false, err
			}
			added, err = g.add(columns, prices[k])
			if err != nil {
				return false, err
			}
		}
		if added == 0 {
			return prices != nil, nil
		}
	}
}

// prices returns the duals to price with, in turn, until some column improves.
//
// Those of an infeasible LP are multiples of its Farkas ray. They must outweigh costs that
// are not known yet, so they grow, from a size that is safe in a pricing model's arithmetic.
func (g *generator) prices(lp *backends.Result) (prices []func(model.Row) float64) {
	if lp.HasDuals() {
		return append(prices, lp.Dual)
	}
	if !lp.HasFarkas() {
		return nil
	}
	largest := 0.0
	for i := range g.Model.NumRows() {
		if y := math.Abs(lp.Farkas(g.Model.Row(i))); y > largest {
			largest = y
		}
	}
	for _, size := range []float64{1e7, 1e10, 1e13, 1e16, 1e19} {
		prices = append(prices, func(row model.Row) float64 { return g.sign * size * lp.Farkas(row) / largest })
	}
	return prices
}

// add adds the columns that improve, and returns how many.
func (g *generator) add(columns []Column, dual func(model.Row) float64) (added int, err error) {
	for _, c := range columns {
		reduced, size := c.Cost, math.Abs(c.Cost)
		for _, e := range c.Entries {
			term := e.Coef * dual(e.Row)
			reduced, size = reduced-term, size+math.Abs(term)
		}
		// A malformed column goes in, for the model to name its fault.
		if g.sign*reduced >= -1e-7*size {
			continue
		}
		c.Name = cmp.Or(c.Name, fmt.Sprintf("column[%d]", len(g.Columns)))
		if c.Kind.IsSemi() {
			return 0, fmt.Errorf("callbacks: %s is semi-continuous; a column is Continuous or Integer", c.Name)
		}
		c.Entries = slices.Clone(c.Entries)
		if g.has(c) {
			continue // the solver's tolerance has let it stay out
		}
		g.Columns = append(g.Columns, c)
		g.Vars = append(g.Vars, g.Model.AddColumn(c.Name, c.Kind, 0, model.Inf, c.Cost, c.Entries))
		added++
	}
	return added, g.Model.Err()
}

func (g *generator) has(c Column) bool {
	return slices.ContainsFunc(g.Columns, func(old Column) bool { return old.Cost == c.Cost && slices.Equal(old.Entries, c.Entries) })
}

// judge replaces what the solver proved about the columns found by what holds for all columns.
func (g *generator) judge(converged bool, o backends.Options) {
	r := g.Result
	if r.Status == backends.Unbounded {
		return
	}
	r.Status = backends.Unknown
	r.Proof = ""
	r.Bound = -g.sign * model.Inf
	if converged && !g.pricing.Heuristic && g.LP.Status == backends.Optimal {
		r.Bound = g.LP.Bound
		if g.pricing.Integral && !o.Relax {
			r.Bound = g.sign * math.Ceil(g.sign*r.Bound-tolerance.Slack(r.Bound))
		}
	}
	switch {
	case !r.HasSolution() && r.Stop == backends.StopDone:
		r.Warn(backends.Warning{Kind: backends.WarnUnproved, Text: "the columns found allow no solution, though others may"})
	case !r.HasSolution():
	case tolerance.Target{Relative: o.Gap, Absolute: o.AbsoluteGap}.Met(g.sign*r.Objective, g.sign*r.Bound):
		r.Status = backends.Optimal
		r.Proof = backends.ProofSearch
		r.Stop = backends.StopDone
		r.Bound = g.sign * min(g.sign*r.Bound, g.sign*r.Objective)
	default:
		r.Status = backends.Feasible
	}
}
