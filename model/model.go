package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
)

// Inf is the absent bound: use -Inf below and Inf above.
var Inf = math.Inf(1)

var (
	// ErrForeign reports a variable or row that is not the model's own.
	ErrForeign = errors.New("belongs to another model, or to none")
	// ErrRemoved reports the handle of a variable or row that has been removed.
	ErrRemoved = errors.New("has been removed")
	// ErrNumber reports NaN, or an infinity where a finite number is needed.
	ErrNumber = errors.New("is not a finite number")
)

// maxCount keeps every index within the 32 bits that solvers use.
const maxCount = math.MaxInt32 - 1

var lastModelID atomic.Uint32

// Model is a mixed-integer program. Make one with [New].
type Model struct {
	name string
	// owners says which model id stamps which handles: a clone honours the
	// handles made before it was cloned. The last entry is the model itself.
	owners             []owner
	arrays             Arrays
	varNames, rowNames labels
	index              *struct{ vars, rows nameIndex }
	// misses is shared with clones, in which the families of m are valid too.
	misses *misses
	// edits is nil until the first edit in place.
	edits   *edits
	assumed []assumption
	// suspect says that a bound or a kind has at some time been wider than a constraint needs.
	suspect bool
	// slot is where each variable last went in arrays.Index, for merging.
	slot []int32
	err  error
}

type owner struct {
	id         uint32
	vars, rows int
}

// Arrays is a model in the flat form that solvers take. Its slices are the
// model's own: do not write to them, and fetch them again after a change.
type Arrays struct {
	Maximize bool
	// Constant is added to the objective.
	Constant float64

	// One entry for each variable.
	Cost, Lower, Upper []float64
	Kind               []Kind

	// One entry for each row.
	RowLower, RowUpper []float64

	// Row r has coefficient Value[k] on variable Index[k], for k from Start[r]
	// up to Start[r+1]. No variable repeats in a row, and no coefficient is 0.
	Start, Index []int32
	Value        []float64

	// Edits counts changes to the objective and to existing variables and rows,
	// so that a live solver can tell whether its copy is stale.
	Edits uint64
	// Rewrites counts those of the edits that changed existing rows' coefficients.
	Rewrites uint64

	// Quadratic holds the objective's products, sorted by I and then J.
	Quadratic  []QuadEntry
	Sets       []SOS
	Indicators []Indicator
	// Generals holds the logical constraints, and the definitions of variables.
	Generals []General
	QuadRows []QuadRow
}

// New returns an empty model that minimises 0.
func New(name string) *Model {
	m := &Model{
		name:   name,
		owners: []owner{newOwner()},
		arrays: Arrays{Start: []int32{0}},
		index:  new(struct{ vars, rows nameIndex }),
		misses: new(misses),
	}
	m.register()
	return m
}

func newOwner() owner { return owner{id: lastModelID.Add(1), vars: maxCount, rows: maxCount} }

// Name returns the name given to [New].
func (m *Model) Name() string { return m.name }

// Err returns the first mistake made in building the model, or nil.
func (m *Model) Err() error {
	if m.err != nil || !m.suspect {
		return m.err
	}
	return m.checkAssumptions()
}

// Fail records err unless the model already has an error. Functions that add to
// a model use it to report mistakes the way the model's own methods do.
func (m *Model) Fail(err error) {
	if m.err == nil {
		m.err = err
	}
}

// NumVars returns the number of variables, counting any that were removed.
func (m *Model) NumVars() int { return len(m.arrays.Cost) }

// NumRows returns the number of linear rows, counting any that were removed.
func (m *Model) NumRows() int { return len(m.arrays.RowLower) }

// NumNonzeros returns the number of coefficients in the rows.
func (m *Model) NumNonzeros() int { return len(m.settled().Value) }

// Arrays returns the variables, rows and objective without copying them.
func (m *Model) Arrays() Arrays { return *m.settled() }

// Grow reserves room for this many more variables, rows and coefficients. It is
// never needed, but saves copying when the sizes are known.
func (m *Model) Grow(vars, rows, nonzeros int) {
	a := &m.arrays
	m.reserveVars(vars)
	a.RowLower = reserve(a.RowLower, rows)
	a.RowUpper = reserve(a.RowUpper, rows)
	a.Start = reserve(a.Start, rows)
	a.Index = reserve(a.Index, nonzeros)
	a.Value = reserve(a.Value, nonzeros)
	m.varNames.grow(vars)
	m.rowNames.grow(rows)
}

// Clone returns an independent copy, in which m's present handles are valid.
func (m *Model) Clone() *Model {
	m.settled()
	c := *m
	c.owners = slices.Clone(m.owners)
	last := &c.owners[len(c.owners)-1]
	last.vars, last.rows = m.NumVars(), m.NumRows()
	c.owners = append(c.owners, newOwner())

	a := &c.arrays
	a.Cost = slices.Clone(a.Cost)
	a.Lower = slices.Clone(a.Lower)
	a.Upper = slices.Clone(a.Upper)
	a.Kind = slices.Clone(a.Kind)
	a.RowLower = slices.Clone(a.RowLower)
	a.RowUpper = slices.Clone(a.RowUpper)
	// The rest only ever grows, so it is shared until the clone appends.
	a.Start = slices.Clip(a.Start)
	a.Index = slices.Clip(a.Index)
	a.Value = slices.Clip(a.Value)
	c.varNames = m.varNames.shared()
	c.rowNames = m.rowNames.shared()
	a.Sets = slices.Clip(a.Sets)
	a.Indicators = slices.Clip(a.Indicators)
	a.Generals = slices.Clip(a.Generals)
	a.QuadRows = slices.Clip(a.QuadRows)
	c.edits = m.edits.clone()
	c.assumed = slices.Clone(m.assumed)
	c.index = new(struct{ vars, rows nameIndex })
	c.slot = nil
	c.register()
	return &c
}

// Minimize replaces the objective.
func (m *Model) Minimize(objective Linear) { m.setObjective(AsExpr(objective), false) }

// Maximize replaces the objective.
func (m *Model) Maximize(objective Linear) { m.setObjective(AsExpr(objective), true) }

func (m *Model) setObjective(e Expr, maximize bool) {
	if err := m.checkExpr(e); err != nil {
		m.Fail(fmt.Errorf("objective: %w", err))
		return
	}
	a := &m.arrays
	clear(a.Cost)
	for _, t := range e.terms {
		j := t.Var.Index()
		a.Cost[j] += t.Coef
		if !finite(a.Cost[j]) {
			m.Fail(fmt.Errorf("objective: the coefficient of %s %w", m.VarName(t.Var), ErrNumber))
		}
	}
	a.Constant = e.constant
	a.Maximize = maximize
	a.Quadratic = nil
	a.Edits++
}

// Objective returns the objective, with its constant. If that is quadratic, using
// the expression is an error; see [Model.QuadObjective].
func (m *Model) Objective() Expr {
	if len(m.arrays.Quadratic) > 0 {
		return failed(fmt.Errorf("%w, so Objective cannot return it; use QuadObjective", ErrQuadratic))
	}
	return m.linearObjective()
}

func (m *Model) linearObjective() Expr {
	e := Expr{constant: m.arrays.Constant}
	for j, c := range m.arrays.Cost {
		if c != 0 {
			e.terms = append(e.terms, Term{m.Var(j), c})
		}
	}
	e.terms = slices.Clip(e.terms)
	return e
}

// SetCost changes the coefficient of v in the objective.
func (m *Model) SetCost(v Var, cost float64) {
	if err := m.checkTerm(Term{v, cost}); err != nil {
		m.Fail(fmt.Errorf("objective: %w", err))
		return
	}
	m.arrays.Cost[v.Index()] = cost
	m.arrays.Edits++
}

func (m *Model) checkExpr(e Expr) error {
	if e.err != nil {
		return *e.err
	}
	if !finite(e.constant) {
		return fmt.Errorf("the constant %v %w", e.constant, ErrNumber)
	}
	for _, t := range e.terms {
		if err := m.checkTerm(t); err != nil {
			return err
		}
	}
	return nil
}

func (m *Model) checkTerm(t Term) error {
	if !m.made(t.Var) {
		return cmp.Or(m.misses.explain(t.Var.key), fmt.Errorf("a variable %w", ErrForeign))
	}
	if m.removedVar(t.Var.Index()) {
		return fmt.Errorf("variable %s %w", m.VarName(t.Var), ErrRemoved)
	}
	if !finite(t.Coef) {
		return fmt.Errorf("the coefficient %v of %s %w", t.Coef, m.VarName(t.Var), ErrNumber)
	}
	return nil
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// validBounds allows lower > upper: that is an infeasible model, not a malformed one.
func validBounds(lower, upper float64) bool {
	return lower <= math.MaxFloat64 && upper >= -math.MaxFloat64
}

func boundsError(lower, upper float64) error {
	return fmt.Errorf("one of the bounds [%v, %v] %w", lower, upper, ErrNumber)
}
