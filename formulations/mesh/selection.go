package mesh

import (
	"context"
	"errors"
	"time"

	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/internal/limit"
	"github.com/milp/milp/formulations/mesh/internal/grid"
	"github.com/milp/milp/model"
)

// selection is what every formulation shares: (1), (3), and limits on the size.
// The pieces for the ratio and for connectivity add to it.
type selection struct {
	in *Instance
	g  *grid.Grid
	m  *model.Model
	// x says which cells of the territory are chosen.
	x []model.Var
	// root says which of them is the root, once addRoot has run.
	root []model.Var
	// most is a bound on the size, such as the report's M*.
	most int
	lazy callbacks.Lazy
}

// piece adds one treatment of the ratio, or of connectivity.
type piece func(*selection)

func newSelection(in *Instance, g *grid.Grid, least, most int, pieces ...piece) *selection {
	s := &selection{in: in, g: g, m: model.New("mesh"), most: most}
	for _, cell := range g.Cells {
		s.x = append(s.x, s.m.Binary("x", cell.Row, cell.Column))
	}
	s.m.Maximize(model.Sum(s.x...))
	s.m.Add("at_least", model.Sum(s.x...).GE(float64(least)))
	s.m.Add("at_most", model.Sum(s.x...).LE(float64(most)))
	for _, add := range pieces {
		add(s)
	}
	return s
}

// weighted returns the sum of f(cell) × vars[cell].
func (s *selection) weighted(vars []model.Var, f func(grid.Cell) float64) (e model.Expr) {
	for v, cell := range s.g.Cells {
		e = e.PlusTerm(f(cell), vars[v])
	}
	return e
}

// around returns the sum of vars over a cell's neighbours.
func (s *selection) around(v int, of func(u int) model.Var) (e model.Expr) {
	for _, u := range s.g.Neighbours[v] {
		e = e.Plus(of(u))
	}
	return e
}

func (s *selection) region(point model.Point) (region []int) {
	for v, x := range s.x {
		if point.Bool(x) {
			region = append(region, v)
		}
	}
	return region
}

func (s *selection) program() *formulations.Program[Solution] {
	return &formulations.Program[Solution]{Model: s.m, Lazy: s.lazy, Decode: func(point model.Point) (Solution, error) {
		solution := solutionOf(s.g, s.region(point))
		_, err := s.in.Evaluate(solution)
		return solution, err
	}}
}

// exactThreshold rejects a region that misses the threshold, which the rows let through.
func exactThreshold(s *selection) {
	connectivity := s.lazy.Integer
	s.lazy.Integer = func(point model.Point) (cuts []model.Constraint) {
		if connectivity != nil {
			cuts = connectivity(point)
		}
		if region := s.region(point); len(cuts) == 0 && !s.in.reaches(solutionOf(s.g, region)) {
			cuts = append(cuts, s.exclude(s.in.exclusionOf(s.g, region)))
		}
		return cuts
	}
}

// size estimates a model's variables and rows, for so many cells and at most so many chosen.
type size func(cells, most int) int

// perCell is the size of a model with so many variables and rows for each cell.
func perCell(count int) size { return func(cells, _ int) int { return count * cells } }

// fit returns the territory, or refuses an instance whose model would be too large.
func (lines size) fit(ctx context.Context, in *Instance) (*grid.Grid, error) {
	cells := in.countInside()
	check := func(most int) error {
		return limit.Size{Lines: float64(lines(cells, most))}.Check("use the method auto")
	}
	if err := check(1); err != nil {
		return nil, err
	}
	g := in.territory()
	if check(cells) == nil {
		return g, nil
	}
	ctx, cancel := context.WithTimeout(ctx, 400*time.Millisecond)
	defer cancel()
	return g, check(g.SizeBound(ctx))
}

// combine completes a formulation from the pieces of its one model, which has the
// bound from sorting in place of M*, and from the search that solves it.
func combine(f formulation, lines size, search func(context.Context, *Instance, *grid.Grid, *run) error, pieces ...piece) formulation {
	f.Build = func(ctx context.Context, in *Instance) (*formulations.Program[Solution], error) {
		g, err := lines.fit(ctx, in)
		if err != nil {
			return nil, err
		}
		s := newSelection(in, g, 1, g.SizeBound(ctx), pieces...)
		return s.program(), errors.Join(s.m.Err(), ctx.Err())
	}
	// The start waits for the check of the size, so that a refusal comes at once.
	started := !f.NoStart
	f.NoStart = true
	f.Search = func(ctx context.Context, in *Instance, r *run) error {
		g, err := lines.fit(ctx, in)
		if err != nil {
			return err
		}
		if started && !r.Options.NoStart {
			startOn(ctx, in, g, r.As("start"))
		}
		return search(ctx, in, g, r)
	}
	return f
}

// linkedBy returns the search for a treatment of connectivity. It first finds M*,
// the optimum without connectivity: section 2.1.
func linkedBy(link piece) func(context.Context, *Instance, *grid.Grid, *run) error {
	return func(ctx context.Context, in *Instance, g *grid.Grid, r *run) error {
		if err := newTree(in, g, r, nil).search(ctx); err != nil || ctx.Err() != nil {
			return err
		}
		return newTree(in, g, r, link).search(ctx)
	}
}
