package model

import (
	"fmt"
	"slices"

	"github.com/milp/milp/internal/pages"
)

// Kind is the set of values that a variable may take.
type Kind uint8

// The kinds of variable. A binary is an Integer with bounds 0 and 1.
const (
	Continuous     Kind = iota // any value within the bounds
	Integer                    // a whole number within the bounds
	SemiContinuous             // 0, or any value within the bounds
	SemiInteger                // 0, or a whole number within the bounds
)

// IsInteger reports whether the values are whole numbers.
func (k Kind) IsInteger() bool { return k == Integer || k == SemiInteger }

// IsSemi reports whether 0 is allowed besides the values within the bounds.
func (k Kind) IsSemi() bool { return k == SemiContinuous || k == SemiInteger }

// plain returns the kind without the choice of 0.
func (k Kind) plain() Kind {
	if k.IsInteger() {
		return Integer
	}
	return Continuous
}

// Var is a handle on a variable. The zero Var belongs to no model.
type Var struct{ key uint64 }

func handle(modelID uint32, index int) uint64 { return uint64(modelID)<<32 | uint64(index) }

// Index returns the variable's position in its model, from 0.
func (v Var) Index() int { return int(uint32(v.key)) }

// Has reports whether v is a variable of m.
func (m *Model) Has(v Var) bool { return m.made(v) && !m.removedVar(v.Index()) }

// made reports whether v is, or was, a variable of m.
func (m *Model) made(v Var) bool {
	for i := range m.owners {
		if o := &m.owners[i]; o.id == uint32(v.key>>32) {
			return v.Index() < o.vars
		}
	}
	return false
}

// Owns reports whether every variable in x is a variable of m.
func (m *Model) Owns(x Linear) bool {
	if v, ok := x.(Var); ok {
		return m.Has(v)
	}
	return !slices.ContainsFunc(AsExpr(x).terms, func(t Term) bool { return !m.Has(t.Var) })
}

// Var returns the variable at a position, or the zero Var if there is none.
func (m *Model) Var(index int) Var {
	if index >= 0 && index < m.NumVars() {
		for _, o := range m.owners {
			if index < o.vars {
				return Var{handle(o.id, index)}
			}
		}
	}
	return Var{}
}

// NewVar adds a variable of any kind. Indices become part of its name: "x" with
// 3 and 4 is x[3,4].
func (m *Model) NewVar(name string, kind Kind, lower, upper float64, index ...int) Var {
	m.varNames.add(name, index)
	v := m.addColumns(1, kind, lower, upper)
	m.checkVar(v, kind, lower, upper)
	return v
}

func (m *Model) checkVar(v Var, kind Kind, lower, upper float64) {
	if !validBounds(lower, upper) {
		m.Fail(fmt.Errorf("variable %s: %w", m.VarName(v), boundsError(lower, upper)))
	}
	if kind > SemiInteger {
		m.Fail(fmt.Errorf("variable %s: unknown kind %d", m.VarName(v), kind))
	}
}

// addColumns returns the first of n new variables.
func (m *Model) addColumns(n int, kind Kind, lower, upper float64) Var {
	a := &m.arrays
	first := Var{handle(m.owners[len(m.owners)-1].id, len(a.Cost))}
	if n >= largeAfter && len(a.Cost)+n > cap(a.Cost) {
		// One large family is seldom the last.
		m.reserveVars(min(2*n, maxCount))
	}
	a.Cost = appendRepeated(a.Cost, 0, n)
	a.Lower = appendRepeated(a.Lower, lower, n)
	a.Upper = appendRepeated(a.Upper, upper, n)
	a.Kind = appendRepeated(a.Kind, kind, n)
	return first
}

func appendRepeated[T any](s []T, x T, n int) []T {
	from := len(s)
	s = reserve(s, n)[:from+n]
	for i := range s[from:] {
		s[from+i] = x
	}
	return s
}

// Continuous adds a real variable. Indices become part of its name.
func (m *Model) Continuous(name string, lower, upper float64, index ...int) Var {
	return m.NewVar(name, Continuous, lower, upper, index...)
}

// Integer adds an integer variable. Indices become part of its name.
func (m *Model) Integer(name string, lower, upper float64, index ...int) Var {
	return m.NewVar(name, Integer, lower, upper, index...)
}

// Binary adds a variable that is 0 or 1. Indices become part of its name.
func (m *Model) Binary(name string, index ...int) Var {
	return m.NewVar(name, Integer, 0, 1, index...)
}

// Vars adds the variables name[0] to name[n-1].
func (m *Model) Vars(name string, kind Kind, lower, upper float64, n int) []Var {
	return m.family(name, nil, kind, lower, upper, n)
}

// Vars2 adds a family name[i,j] of n1 × n2 variables.
func (m *Model) Vars2(name string, kind Kind, lower, upper float64, n1, n2 int) [][]Var {
	return split(m.family(name, nil, kind, lower, upper, n1, n2), n1)
}

// Vars3 adds a family name[i,j,k] of n1 × n2 × n3 variables.
func (m *Model) Vars3(name string, kind Kind, lower, upper float64, n1, n2, n3 int) [][][]Var {
	flat := m.family(name, nil, kind, lower, upper, n1, n2, n3)
	if flat == nil {
		return nil
	}
	return split(split(flat, n1*n2), n1)
}

// Binaries adds the binary variables name[0] to name[n-1].
func (m *Model) Binaries(name string, n int) []Var { return m.Vars(name, Integer, 0, 1, n) }

// Binaries2 adds a family name[i,j] of n1 × n2 binary variables.
func (m *Model) Binaries2(name string, n1, n2 int) [][]Var {
	return m.Vars2(name, Integer, 0, 1, n1, n2)
}

// Binaries3 adds a family name[i,j,k] of n1 × n2 × n3 binary variables.
func (m *Model) Binaries3(name string, n1, n2, n3 int) [][][]Var {
	return m.Vars3(name, Integer, 0, 1, n1, n2, n3)
}

// family returns nil if the sizes are refused.
func (m *Model) family(name string, keys namer, kind Kind, lower, upper float64, sizes ...int) []Var {
	n := 1
	for _, size := range sizes {
		if size < 0 || size > maxCount || float64(n)*float64(size) > float64(maxCount-m.NumVars()) {
			m.Fail(fmt.Errorf("variables %s: the size %v is negative or too large", name, slices.Clone(sizes)))
			return nil
		}
		n *= size
	}
	vars := pages.Zeros[Var](n)
	if n == 0 {
		return vars
	}
	m.varNames.addFamily(name, keys, sizes, n)
	first := m.addColumns(n, kind, lower, upper)
	m.checkVar(first, kind, lower, upper)
	for i := range vars {
		vars[i].key = first.key + uint64(i)
	}
	return vars
}

func split[T any](flat []T, parts int) [][]T {
	if flat == nil {
		return nil
	}
	out := make([][]T, parts)
	for i := range out {
		size := len(flat) / parts
		out[i] = flat[i*size : (i+1)*size : (i+1)*size]
	}
	return out
}

// Column returns x[0][j], x[1][j], and so on.
func Column(x [][]Var, j int) []Var {
	column := make([]Var, len(x))
	for i := range x {
		column[i] = x[i][j]
	}
	return column
}

// Kind returns the kind of v.
func (m *Model) Kind(v Var) Kind {
	if !m.Has(v) {
		return Continuous
	}
	return m.arrays.Kind[v.Index()]
}

// SetKind changes the kind of v, and leaves its bounds.
func (m *Model) SetKind(v Var, kind Kind) {
	if err := m.checkTerm(Term{Var: v}); err != nil {
		m.Fail(fmt.Errorf("SetKind: %w", err))
		return
	}
	m.checkVar(v, kind, 0, 0)
	if before, fixed := m.beforeFix(v); fixed {
		m.edits.unfixed[v.Index()] = domain{kind, before.lower, before.upper}
		kind = kind.plain()
	}
	m.setDomain(v, domain{kind, m.arrays.Lower[v.Index()], m.arrays.Upper[v.Index()]})
}

// SetBounds changes the bounds of v, and ends any [Model.Fix].
func (m *Model) SetBounds(v Var, lower, upper float64) {
	if err := m.checkTerm(Term{Var: v}); err != nil {
		m.Fail(fmt.Errorf("SetBounds: %w", err))
		return
	}
	m.checkVar(v, Continuous, lower, upper)
	m.Unfix(v)
	m.setDomain(v, domain{m.arrays.Kind[v.Index()], lower, upper})
}

// Bounds returns the least and greatest values that the variables' bounds allow
// x to take. A variable of another model counts as unbounded.
func (m *Model) Bounds(x Linear) (lower, upper float64) {
	e := AsExpr(x)
	lower, upper = e.constant, e.constant
	for _, t := range e.Terms() {
		lo, hi := -Inf, Inf
		if m.Has(t.Var) {
			lo, hi = m.span(t.Var.Index())
		}
		if t.Coef < 0 {
			lo, hi = hi, lo
		}
		lower += t.Coef * lo
		upper += t.Coef * hi
	}
	return lower, upper
}

func (m *Model) span(j int) (lower, upper float64) {
	lower, upper = m.arrays.Lower[j], m.arrays.Upper[j]
	if m.arrays.Kind[j].IsSemi() {
		return min(lower, 0), max(upper, 0)
	}
	return lower, upper
}
