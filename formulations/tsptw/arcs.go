package tsptw

import (
	"cmp"
	"context"
	"errors"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/internal/tuning"
	"github.com/milp/milp/formulations/tsptw/internal/route"
	"github.com/milp/milp/internal/parallel"
	"github.com/milp/milp/model"
)

// tour is what every formulation shares: a binary for each arc that preprocessing
// leaves, one arc out of each node and one in, and the cost. Node g.End is the
// depot again.
type tour struct {
	in    *Instance
	g     *route.Graph
	clock clock
	m     *model.Model
	x     [][]model.Var
	lazy  callbacks.Lazy
	// cutsPerRound is the most of each family that the separator returns.
	cutsPerRound int
	// ctx is the solve's. Once it ends, the separators seek no further cuts.
	ctx context.Context
}

// piece adds to a tour.
type piece func(*tour)

func newTour(in *Instance, g *route.Graph, c clock, pieces ...piece) *tour {
	t := &tour{cutsPerRound: 100, ctx: context.Background(), in: in, g: g, clock: c, m: model.New("tsptw"), x: make([][]model.Var, g.End+1)}
	var cost model.Expr
	for i := range t.x {
		t.x[i] = make([]model.Var, g.End+1)
	}
	for i, j := range g.Arcs {
		t.x[i][j] = t.m.Binary("x", i, j)
		cost = cost.PlusTerm(g.Cost[i][j], t.x[i][j])
	}
	t.m.Minimize(cost)
	arc := func(i, j int) model.Expr { return model.AsExpr(t.x[i][j]) }
	for v := range g.End {
		t.m.Add("leave", t.outOf(v, arc).EQ(1), v)
		t.m.Add("reach", t.into(v+1, arc).EQ(1), v+1)
	}
	if g.Obstacle != nil {
		// Preprocessing stopped short, so the pieces could not rely on it.
		t.m.Add("no_tour_exists", model.Const(0).GE(1))
		return t
	}
	for _, add := range pieces {
		add(t)
	}
	return t
}

func (t *tour) outOf(i int, f func(i, j int) model.Expr) (sum model.Expr) {
	for j := range t.g.Next[i].All {
		sum = sum.Plus(f(i, j))
	}
	return sum
}

func (t *tour) into(j int, f func(i, j int) model.Expr) (sum model.Expr) {
	for i := range t.g.Previous[j].All {
		sum = sum.Plus(f(i, j))
	}
	return sum
}

// breakInstantCycles numbers the nodes along arcs that take no time. Times alone
// would let a subtour of such arcs through.
func breakInstantCycles(t *tour) {
	var rank []model.Var
	for i, j := range t.g.Arcs {
		if t.clock.span(t.g.Time[i][j]) > 1e-5*t.clock.late[t.g.End] || i == 0 || j == t.g.End {
			continue
		}
		n := float64(t.g.End)
		if rank == nil {
			rank = t.m.Vars("rank", model.Continuous, 0, n-1, t.g.End)
		}
		t.m.Add("ranked", rank[i].Minus(rank[j]).PlusTerm(n, t.x[i][j]).LE(n-1), i, j)
	}
}

func (t *tour) decode(point model.Point) (Solution, error) {
	path := []int{0}
	for i := 0; i != t.g.End; i = path[len(path)-1] {
		for j := range t.g.Next[i].All {
			if point.Bool(t.x[i][j]) {
				path = append(path, j)
				break
			}
		}
		if path[len(path)-1] == i || len(path) > t.g.End+1 {
			return Solution{}, errors.New("the arcs do not lead back to the depot")
		}
	}
	s := solutionOf(path)
	_, err := t.in.Evaluate(s)
	return s, err
}

func (t *tour) program() *formulations.Program[Solution] {
	return &formulations.Program[Solution]{Model: t.m, Lazy: t.lazy, Decode: t.decode}
}

// solve judges even a compact model's points with the separator, as the coarse
// clock lets a slightly late tour through.
func (j job) solve(ctx context.Context, tuned map[string][]backends.Option, pieces ...piece) error {
	t, ok := parallel.Await(ctx, func() *tour { return newTour(j.in, j.g, coarseClock(j.g), pieces...) })
	if !ok {
		return nil
	}
	t.ctx, t.lazy.Integer = ctx, t.separateInteger
	program := t.program()
	if best, _ := j.run.Best(); best != nil {
		program.Tuning = tuned
	}
	return j.run.SolveProgram(ctx, program, j.run.Prove)
}

// combine completes a formulation from its pieces.
func combine(f formulation, estimate size, pieces ...piece) formulation {
	f.Build = func(ctx context.Context, in *Instance) (*formulations.Program[Solution], error) {
		g := in.graph(ctx)
		if err := cmp.Or(ctx.Err(), estimate.check(g)); err != nil {
			return nil, err
		}
		t := newTour(in, g, exactClock(g), pieces...)
		return t.program(), errors.Join(t.m.Err(), ctx.Err())
	}
	f.Search = onGraph(func(ctx context.Context, j job) error {
		if err := estimate.check(j.g); err != nil {
			return err
		}
		j.start(ctx, 150*j.g.End)
		if f.Lazy {
			return j.solveByCuts(ctx)
		}
		return j.solve(ctx, tuning.Proof, pieces...)
	})
	return f
}
