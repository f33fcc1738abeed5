package backends

import (
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/search"
	"github.com/milp/milp/model"
)

// BasisStatus is where a variable, or a row's sum, stands in an optimal basis.
type BasisStatus = driver.BasisStatus

// The statuses. NoBasis says that there is no basis, and AtZero is a variable that
// has no bounds and is not basic.
const (
	NoBasis = driver.NoBasis
	Basic   = driver.Basic
	AtLower = driver.AtLower
	AtUpper = driver.AtUpper
	AtZero  = driver.AtZero
)

func (r *Result) setBasis(basis []BasisStatus) {
	r.basis, r.solved, r.vars = basis, search.RevisionOf(r.model), r.model.NumVars()
}

// HasBasis reports whether an LP, or a relaxation, was solved with a basis.
func (r *Result) HasBasis() bool { return r.basis != nil }

// VarStatus returns where v stands in the optimal basis.
func (r *Result) VarStatus(v model.Var) BasisStatus {
	if r.basis == nil || v.Index() >= r.vars || !r.model.Has(v) {
		return NoBasis
	}
	return r.basis[v.Index()]
}

// RowStatus returns where a row's sum stands in the optimal basis: Basic if the row
// does not bind.
func (r *Result) RowStatus(row model.Row) BasisStatus {
	if r.basis == nil || r.vars+row.Index() >= len(r.basis) || !r.model.HasRow(row) {
		return NoBasis
	}
	return r.basis[r.vars+row.Index()]
}
