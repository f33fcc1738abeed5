package carseq

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/carseq/internal/line"
	"github.com/milp/milp/formulations/internal/limit"
	"github.com/milp/milp/formulations/internal/tuning"
	"github.com/milp/milp/internal/parallel"
	"github.com/milp/milp/model"
)

// assignment places the cars of order[from:to] on those same positions, and leaves
// the rest of the order fixed.
type assignment struct {
	m        *model.Model
	day      *line.Day
	order    []line.Car
	from, to int
	classes  [][]line.Car
	// x[c][i] says that position from+i holds a car of class c.
	x [][]model.Var
	// cost holds each objective, apart from what the fixed cars cost by themselves.
	cost [3]model.Expr
}

func newAssignment(d *line.Day, order []line.Car, from, to int) *assignment {
	a := &assignment{m: model.New("carseq"), day: d, order: order, from: from, to: to, classes: line.Classes(order[from:to])}
	a.x = a.m.Binaries2("x", len(a.classes), to-from)
	for c, cars := range a.classes {
		a.m.Add("demand", model.Sum(a.x[c]...).EQ(float64(len(cars))), c)
	}
	for i := range to - from {
		a.m.Add("position", model.Sum(model.Column(a.x, i)...).EQ(1), i)
	}
	for o, option := range d.Options {
		if d.Weight(option.Kind) > 0 {
			a.addRatio(o, option)
		}
	}
	a.addColors()
	var objective model.Expr
	for _, level := range d.Levels {
		objective = objective.Plus(a.cost[level.Kind].Times(float64(level.Weight)))
	}
	a.m.Minimize(objective)
	return a
}

// fits estimates the model of a whole day, and refuses one that is too large.
func fits(d *line.Day) error {
	// These count for one position.
	classes := line.Classes(d.Cars)
	lines, coefficients := len(classes)+2*len(d.Options)+5*len(d.Colors), 3*len(classes)
	for _, cars := range classes {
		coefficients += bits.OnesCount64(cars[0].Options)
	}
	for _, option := range d.Options {
		lines, coefficients = lines+2, coefficients+min(option.P, len(d.Cars))
	}
	coefficients += 2 * d.BatchLimit * len(d.Colors) * (len(d.Cars) - d.BatchLimit) / len(d.Cars)
	cars := float64(len(d.Cars))
	return limit.Size{Lines: cars * float64(lines), Coefficients: cars * float64(coefficients)}.Check("use the method lns or auto")
}

// marks returns a function that is 1 at the positions whose car passes a test.
// Negative positions are the day before. count is how many free cars pass.
func (a *assignment) marks(name string, index int, test func(line.Car) bool) (at func(i int) model.Expr, count int) {
	var members []int
	for c, cars := range a.classes {
		if test(cars[0]) {
			members, count = append(members, c), count+len(cars)
		}
	}
	free := make([]model.Expr, a.to-a.from)
	for i := 0; i < len(free) && count > 0; i++ {
		mark := a.m.Binary(name, index, i)
		a.m.Add(name+"_is", model.EQ(mark, model.SumOver(len(members), func(k int) model.Var { return a.x[members[k]][i] })), index, i)
		free[i] = model.AsExpr(mark)
	}
	return func(i int) model.Expr {
		if i >= a.from && i < a.to {
			return free[i-a.from]
		}
		if car, ok := a.day.At(a.order, i); ok && test(car) {
			return model.Const(1)
		}
		return model.Expr{}
	}, count
}

func sumBetween(first, last int, at func(int) model.Expr) model.Expr {
	return model.SumOver(last-first+1, func(k int) model.Expr { return at(first + k) })
}

// addRatio charges each window that holds a free position for its excess.
func (a *assignment) addRatio(o int, option line.Option) {
	has, count := a.marks("has", o, func(c line.Car) bool { return c.Has(o) })
	for end := a.from; end < a.to+option.P-1; end++ {
		window := sumBetween(end-option.P+1, end, has)
		places := min(end+1, a.to) - max(end-option.P+1, a.from)
		if most := window.Constant() + float64(min(count, places)-option.N); most > 0 {
			over := a.m.Integer("over", 0, most, o, end)
			a.m.Add("ratio", window.Minus(over).LE(float64(option.N)), o, end)
			a.cost[option.Kind] = a.cost[option.Kind].Plus(over)
		}
	}
}

// addColors counts a change wherever a colour starts, and holds the batch limit.
func (a *assignment) addColors() {
	limit, n := a.day.BatchLimit, len(a.order)
	for color := range a.day.Colors {
		is, count := a.marks("color", color, func(c line.Car) bool { return int(c.Color) == color })
		for first := max(a.from-limit, 0); count > 0 && first < a.to && first+limit < n; first++ {
			if batch := sumBetween(first, first+limit, is); int(batch.Constant())+count > limit {
				a.m.Add("batch", batch.LE(float64(limit)), color, first)
			}
		}
		if a.day.Weight(line.Colors) == 0 {
			continue
		}
		var starts []model.Var
		for i := a.from; i <= min(a.to, n-1); i++ {
			if _, ok := a.day.At(a.order, i-1); ok && (count > 0 || is(i).Constant() > 0) {
				start := a.m.Binary("start", color, i)
				a.m.Add("change", model.GE(start, is(i).Minus(is(i-1))), color, i)
				// A car's batch has started within the limit before it.
				starts = append(starts, start)
				if count > 0 && i >= max(a.from, 1)+limit-1 {
					a.m.Add("started", model.LE(is(i), model.Sum(starts[len(starts)-limit:]...)), color, i)
				}
			}
		}
		a.cost[line.Colors] = a.cost[line.Colors].Plus(model.Sum(starts...))
		// The relaxation would smear each colour along the line, and never start it.
		if before, ok := a.day.At(a.order, a.from-1); count > 0 && (!ok || int(before.Color) == color) {
			a.m.Add("batches", model.Sum(starts...).Plus(is(a.from)).GE(math.Ceil(float64(count)/float64(limit))), color)
		} else if count > 0 {
			a.m.Add("batches", model.Sum(starts...).GE(math.Ceil(float64(count)/float64(limit))), color)
		}
	}
}

// decode returns the whole order.
func (a *assignment) decode(point model.Point) ([]line.Car, error) {
	order := slices.Clone(a.order)
	for c, cars := range a.classes {
		for i, x := range a.x[c] {
			if !point.Bool(x) {
				continue
			}
			if len(cars) == 0 {
				return nil, errors.New("the point places a class too often")
			}
			order[a.from+i], cars = cars[0], cars[1:]
		}
	}
	return order, nil
}

// fix returns a copy of the model with the free positions as they are in order.
func (a *assignment) fix(order []line.Car) *model.Model {
	fixed := a.m.Clone()
	for c, cars := range a.classes {
		for i, x := range a.x[c] {
			if order[a.from+i].Like(cars[0]) {
				fixed.SetBounds(x, 1, 1)
			} else {
				fixed.SetBounds(x, 0, 0)
			}
		}
	}
	return fixed
}

func (a *assignment) program(in *Instance) *formulations.Program[Solution] {
	return &formulations.Program[Solution]{Model: a.m, Decode: func(point model.Point) (Solution, error) {
		order, err := a.decode(point)
		return in.solutionOf(order), err
	}}
}

func buildAssignment(_ context.Context, in *Instance) (*formulations.Program[Solution], error) {
	d := in.day()
	if err := fits(d); err != nil {
		return nil, err
	}
	return newAssignment(d, d.Cars, 0, len(d.Cars)).program(in), nil
}

// solveAssignment checks the size before the start, so that a refusal comes at once.
func solveAssignment(ctx context.Context, in *Instance, r *run) error {
	if err := fits(in.day()); err != nil {
		return err
	}
	if !r.Options.NoStart {
		if err := onDay(start)(ctx, in, r.As("start")); err != nil {
			return err
		}
	}
	return solveByLevel(ctx, in, r)
}

// solveByLevel solves the levels in turn. The weights make that the optimum of the
// sum too unless a level passes 999, and then the sum itself is solved as well.
func solveByLevel(ctx context.Context, in *Instance, r *run) error {
	d := in.day()
	a, ok := parallel.Await(ctx, func() *assignment { return newAssignment(d, d.Cars, 0, len(d.Cars)) })
	if !ok {
		return nil
	}
	program := a.program(in)
	offer := func(point model.Point) {
		if s, err := program.Decode(point); err == nil {
			r.Offer(s)
		}
	}
	options := append(r.SolverOptions(), backends.Gap(0), backends.OnSolution(offer))
	if best, _ := r.Best(); best != nil {
		// Solving with the order fixed fills in the other variables of the start.
		filled, err := backends.Solve(ctx, r.Options.Solver, a.fix(in.orderOf(d, *best)))
		if err != nil {
			return err
		}
		program.Tuning = tuning.Proof
		options = append(append(options, backends.Start(filled.Point)), program.Tuning[r.Options.Solver.Name()]...)
	}
	var levels []backends.Level
	for _, level := range d.Levels {
		levels = append(levels, backends.Level{Objective: a.cost[level.Kind]})
	}
	res, err := backends.Lexicographic(ctx, r.Options.Solver, a.m, levels, options...)
	if err != nil {
		return err
	}
	r.Account(res.Result)
	if res.HasSolution() {
		offer(res.Point)
	}
	if color, _, ok := d.Overflow(); ok && res.Status == backends.Infeasible {
		r.Note("the batch limit cannot hold for colour " + d.Colors[color])
	}
	r.Prove(weightedBound(d, res.Bounds))
	if ctx.Err() != nil {
		return nil
	}
	return r.SolveProgram(ctx, program, r.Prove)
}

// weightedBound turns bounds on levels, each given the optima before it, into one
// on the weighted sum: an order either meets all those optima, or first exceeds one.
func weightedBound(d *line.Day, bounds []float64) float64 {
	least, met := math.Inf(1), 0.0
	for level, bound := range bounds {
		weight := float64(d.Levels[level].Weight)
		met += weight * max(math.Ceil(bound-1e-3), 0)
		if level < len(bounds)-1 {
			least = min(least, met+weight)
		}
	}
	return min(least, met)
}

// orderOf returns the day's cars in the order of a valid solution.
func (in *Instance) orderOf(d *line.Day, s Solution) []line.Car {
	byIdent := map[string][]line.Car{}
	for id, car := range in.Cars {
		byIdent[car.Ident] = append(byIdent[car.Ident], d.Cars[id])
	}
	order := make([]line.Car, len(s.Sequence))
	for i, ident := range s.Sequence {
		order[i], byIdent[ident] = byIdent[ident][0], byIdent[ident][1:]
	}
	return order
}
