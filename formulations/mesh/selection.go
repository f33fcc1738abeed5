package mesh

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/formulations"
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

// exclude returns the cut that removes one region and no other.
func (s *selection) exclude(point model.Point) model.Constraint {
	var differences model.Expr
	for _, x := range s.x {
		if point.Bool(x) {
			differences = differences.PlusConst(1).Minus(x)
		} else {
			differences = differences.Plus(x)
		}
	}
	return differences.GE(1)
}

// exactThreshold rejects a region that misses the threshold. A solver's tolerance
// lets a ratio of 1.9999999 through.
func exactThreshold(s *selection) {
	connectivity := s.lazy.Integer
	s.lazy.Integer = func(point model.Point) (cuts []model.Constraint) {
		if connectivity != nil {
			cuts = connectivity(point)
		}
		if len(cuts) == 0 && !s.in.reaches(solutionOf(s.g, s.region(point))) {
			cuts = append(cuts, s.exclude(point))
		}
		return cuts
	}
}

// combine completes a formulation from its pieces. Built without a solver, it has
// the bound from sorting in place of M*.
func combine(f formulation, pieces ...piece) formulation {
	f.Build = func(ctx context.Context, in *Instance) (*formulations.Program[Solution], error) {
		g := in.territory()
		s := newSelection(in, g, 1, g.SizeBound(ctx), pieces...)
		return s.program(), errors.Join(s.m.Err(), ctx.Err())
	}
	if f.Search != nil {
		return f
	}
	f.Search = func(ctx context.Context, in *Instance, r *run) error {
		// M* is the optimum without connectivity: section 2.1.
		g, most := in.territory(), math.Inf(1)
		err := newTree(in, g, r, false).search(ctx, func(bound float64) {
			most = bound
			r.Prove(bound)
		})
		if err != nil || ctx.Err() != nil {
			return err
		}
		s := newSelection(in, g, 1, int(most+0.1), pieces...)
		exactThreshold(s)
		return r.SolveProgram(ctx, s.program(), r.Prove)
	}
	return f
}

func tooLarge(count int) error {
	return fmt.Errorf("the model would have %d variables, past the limit of %d; use the formulation cuts", count, maxLevelVariables)
}
