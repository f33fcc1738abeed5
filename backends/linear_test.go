package backends_test

import (
	"encoding/json"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// randomLP has every kind of bound and row, and no ties.
func randomLP(rng *rand.Rand, vars, rows int) *model.Model {
	m := model.New("random")
	between := func(lower, upper float64) float64 { return lower + (upper-lower)*rng.Float64() }
	sides := func(size float64) (float64, float64) {
		lower, upper := between(-size, size/4), between(size/4, size)
		all := [][2]float64{{lower, upper}, {lower, upper}, {lower, model.Inf}, {-model.Inf, upper}, {-model.Inf, model.Inf}, {lower, lower}}
		return all[rng.IntN(len(all))][0], all[rng.IntN(len(all))][1]
	}
	sum := func() (e model.Expr) {
		for j := range vars {
			if rng.IntN(4) > 0 {
				e = e.PlusTerm(between(-5, 5), m.Var(j))
			}
		}
		return e
	}
	for j := range vars {
		lower, upper := sides(6)
		m.Continuous("x", lower, upper, j)
	}
	for i := range rows {
		m.Add("row", sum().Between(sides(15)), i)
	}
	objective := model.SumOver(vars, func(j int) model.Expr { return m.Var(j).Times(between(-5, 5)) })
	if m.Minimize(objective); rng.IntN(2) == 0 {
		m.Maximize(objective)
	}
	return m
}

// A range is right if the optimum is linear up to each end, and bends just past it.
func TestRangesAgreeWithSolvingAgain(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		rng, checked := rand.New(rand.NewPCG(1, 1)), 0
		for range 40 {
			m := randomLP(rng, 4, 4)
			r := solve(t, solver, m)
			if r.Status != backends.Optimal {
				continue
			}
			s, err := r.Sensitivity(t.Context())
			if err != nil {
				t.Fatalf("%v\n%v", err, m)
			}
			probe := func(name string, at, slope float64, span backends.Range, set func(*model.Model, float64)) {
				for side, end := range []float64{span.Lower, span.Upper} {
					outward := float64(2*side - 1)
					linear := func(x float64) bool {
						changed := m.Clone()
						set(changed, x)
						return math.Abs(solve(t, solver, changed).Objective-(r.Objective+slope*(x-at))) < 1e-6
					}
					if math.IsInf(end, 0) && !linear(at+100*outward) || !math.IsInf(end, 0) && (!linear(end-1e-5*outward) || linear(end+0.5*outward)) {
						t.Fatalf("%s: the range %v is wrong at %v\n%v\n%v", name, span, end, s, m)
					}
					checked++
				}
			}
			for j, v := range s.Vars {
				if slices.Contains(m.Arrays().Index, int32(j)) && (v.Status == backends.Basic || v.ReducedCost != 0) {
					probe(v.Name, v.Cost, v.Value, v.CostRange, func(c *model.Model, x float64) { c.SetCost(m.Var(j), x) })
				}
			}
			for i, row := range s.Rows {
				lower, upper := m.Arrays().RowLower[i], m.Arrays().RowUpper[i]
				if math.Abs(row.Dual) > 1e-6 {
					probe(row.Name, row.RHS, row.Dual, row.RHSRange, func(c *model.Model, x float64) {
						c.SetRowBounds(m.Row(i), map[bool]float64{true: x, false: lower}[row.RHS == lower], map[bool]float64{true: x, false: upper}[row.RHS == upper])
					})
				}
			}
			var back backends.Sensitivity
			if text, err := json.Marshal(s); err != nil || json.Unmarshal(text, &back) != nil || !reflect.DeepEqual(&back, s) {
				t.Fatalf("JSON does not keep the report: %s, %v", text, err)
			}
			m.SetCost(m.Var(0), 1)
			if _, err := r.Sensitivity(t.Context()); !errors.Is(err, backends.ErrUnsupported) {
				t.Fatalf("after a change: got %v", err)
			}
		}
		if checked < 100 {
			t.Errorf("only %d ends were checked", checked)
		}
	})
}

func TestRaysProveWhatTheyClaim(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		rng, seen := rand.New(rand.NewPCG(2, 2)), map[backends.Status]int{}
		for range 200 {
			m := randomLP(rng, 3, 1+rng.IntN(6))
			r, a := solve(t, solver, m), m.Arrays()
			if seen[r.Status]++; r.Status == backends.Infeasible {
				var sum model.Expr
				needed := 0.0
				for i := range a.RowLower {
					if y := r.Farkas(m.Row(i)); y != 0 {
						sum, needed = sum.Plus(m.Constraint(m.Row(i)).Expr.Times(y)), needed+min(y*a.RowLower[i], y*a.RowUpper[i])
					}
				}
				var clean model.Expr
				for _, term := range sum.Terms() {
					if math.Abs(term.Coef) > 1e-9 {
						clean = clean.PlusTerm(term.Coef, term.Var)
					}
				}
				if _, most := m.Bounds(clean); !(most < needed) {
					t.Fatalf("%v >= %v can hold\n%v", clean, needed, m)
				}
			}
			if r.Status == backends.Unbounded {
				level := m.Clone()
				level.Minimize(model.Const(0))
				far := slices.Clone(solve(t, solver, level).Point)
				before := a.Objective(far)
				for j := range far {
					far[j] += 1000 * r.Ray()[j]
				}
				if gain := a.Objective(far) - before; m.Check(far, 1e-6) != nil || gain == 0 || gain > 0 != a.Maximize {
					t.Fatalf("%v is no ray\n%v", r.Ray(), m)
				}
			}
		}
		if seen[backends.Infeasible] < 10 || seen[backends.Unbounded] < 10 {
			t.Errorf("too few of each: %v", seen)
		}
	})
}

// counting counts a solver's engines.
type counting struct {
	backends.Solver
	engines *int
}

func (c counting) NewEngine() (backends.Engine, error) {
	*c.engines++
	return c.Solver.NewEngine()
}

func TestEditsAgreeWithAFreshModel(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		rng := rand.New(rand.NewPCG(3, 3))
		for range 25 {
			m := model.New("edited")
			// The same model, kept as a dense table by position.
			type row struct {
				model.Row
				coefs map[model.Var]float64
				upper float64
			}
			var rows []row
			var vars []model.Var
			costs, fixed := map[model.Var]float64{}, map[model.Var]float64{}
			number := func() float64 { return float64(rng.IntN(9) - 2) }
			session := backends.Open(solver, m)
			for step := range 30 {
				i, j := rng.IntN(max(len(rows), 1)), rng.IntN(max(len(vars), 1))
				switch kind := rng.IntN(9); {
				case kind < 2 || len(vars) == 0:
					var entries []model.Entry
					for _, r := range rows {
						entries = append(entries, model.Entry{Row: r.Row, Coef: number()})
					}
					cost := -number()
					v := m.AddColumn("x", model.Integer, 0, 4, cost, entries, step)
					vars, costs[v] = append(vars, v), cost
					for k, e := range entries {
						rows[k].coefs[v] = e.Coef
					}
				case kind < 4 || len(rows) == 0:
					r := row{coefs: map[model.Var]float64{vars[j]: number()}, upper: 5 + number()}
					r.Row = m.Add("row", vars[j].Times(r.coefs[vars[j]]).LE(r.upper), step)
					rows = append(rows, r)
				case kind == 4:
					rows[i].coefs[vars[j]] = number()
					m.SetCoef(rows[i].Row, vars[j], rows[i].coefs[vars[j]])
				case kind == 5:
					m.RemoveRows(rows[i].Row)
					rows = slices.Delete(rows, i, i+1)
				case kind == 6:
					m.RemoveVars(vars[j])
					vars = slices.Delete(vars, j, j+1)
				case kind == 7:
					fixed[vars[j]] = float64(rng.IntN(3))
					m.Fix(vars[j], fixed[vars[j]])
				default:
					m.Unfix(vars[j])
					delete(fixed, vars[j])
				}
				fresh, twins := model.New("fresh"), map[model.Var]model.Var{}
				for _, v := range vars {
					twins[v] = fresh.Integer("x", 0, 4)
					if fresh.SetCost(twins[v], costs[v]); slices.Contains(slices.Collect(maps.Keys(fixed)), v) {
						fresh.SetBounds(twins[v], fixed[v], fixed[v])
					}
				}
				for _, r := range rows {
					fresh.Add("row", model.SumOver(len(vars), func(k int) model.Expr { return twins[vars[k]].Times(r.coefs[vars[k]]) }).LE(r.upper))
				}
				options := []backends.Option{backends.Relax()}
				if step%6 == 5 {
					options = nil
				}
				got, err := session.Solve(t.Context(), options...)
				want := solve(t, solver, fresh, options...)
				if err != nil || got.Status != want.Status || want.HasSolution() && !near(got.Objective, want.Objective) {
					t.Fatalf("got %v, %v; want %v\n%v", got, err, want, m)
				}
				if compact := m.Compact(); compact.NumVars() != len(vars) || compact.NumRows() != len(rows) || compact.NumNonzeros() != fresh.NumNonzeros() {
					t.Fatalf("compacted:\n%v\nwant\n%v", compact, fresh)
				}
			}
			session.Close()
		}
	})
}

func TestEditsKeepTheEngine(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		m, engines := model.New("kept"), 0
		x := m.Continuous("x", 0, 9)
		limit := m.Add("limit", x.LE(6))
		m.Maximize(x)
		session := backends.Open(counting{solver, &engines}, m)
		defer session.Close()
		var got []float64
		for _, edit := range []func(){
			func() {},
			func() { m.AddColumn("y", model.Continuous, 0, 2, 3, []model.Entry{{Row: limit, Coef: 1}}) },
			func() { m.SetCoef(limit, x, 2) },
			func() { m.RemoveRows(limit) },
			func() { m.RemoveVars(x) },
		} {
			edit()
			r, err := session.Solve(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, r.Objective)
		}
		if !slices.Equal(got, []float64{6, 10, 8, 15, 6}) || engines != 1 {
			t.Errorf("got %v from %d engines", got, engines)
		}
	})
}

func TestConflictsAreInfeasibleAndIrreducible(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		rng, found := rand.New(rand.NewPCG(4, 4)), 0
		for range 50 {
			m := randomLP(rng, 4, 9)
			c, err := backends.FindConflict(t.Context(), solver, m)
			if errors.Is(err, backends.ErrFeasible) {
				continue
			}
			if found++; err != nil || !c.Irreducible {
				t.Fatalf("%+v, %v\n%v", c, err, m)
			}
			for without := -1; without < len(c.Members); without++ {
				sub, a := m.Clone(), m.Arrays()
				has := func(kind backends.MemberKind, index int, bound, none float64) float64 {
					if k := slices.IndexFunc(c.Members, func(x backends.Member) bool { return x.Kind == kind && x.Index == index }); k >= 0 && k != without {
						return bound
					}
					return none
				}
				for i := range a.RowLower {
					sub.SetRowBounds(m.Row(i), has(backends.MemberRow, i, a.RowLower[i], -model.Inf), has(backends.MemberRow, i, a.RowUpper[i], model.Inf))
				}
				for j := range a.Lower {
					sub.SetBounds(m.Var(j), has(backends.MemberLower, j, a.Lower[j], -model.Inf), has(backends.MemberUpper, j, a.Upper[j], model.Inf))
				}
				if r := solve(t, solver, sub); (r.Status == backends.Infeasible) != (without < 0) {
					t.Fatalf("without member %d of\n%v it is %v\n%v", without, c, r, m)
				}
			}
		}
		if found < 10 {
			t.Errorf("only %d conflicts", found)
		}
	})
}
