package backends

import (
	"fmt"

	"github.com/milp/milp/model"
)

// BasisStatus is where a variable, or a row's sum, stands in an optimal basis.
type BasisStatus uint8

// The statuses. The zero one says that there is no basis.
const (
	NoBasis BasisStatus = iota
	Basic
	AtLower
	AtUpper
	// AtZero is a variable that has no bounds and is not basic.
	AtZero
)

// String returns the status in words.
func (s BasisStatus) String() string {
	if s > AtZero {
		s = NoBasis
	}
	return [...]string{"no basis", "basic", "at lower", "at upper", "at zero"}[s]
}

// HasBasis reports whether an LP, or a relaxation, was solved with a basis.
func (r *Result) HasBasis() bool { return r.basis != nil }

// VarStatus returns where v stands in the optimal basis.
func (r *Result) VarStatus(v model.Var) BasisStatus {
	if r.basis == nil || v.Index() >= r.solved.vars || !r.model.Has(v) {
		return NoBasis
	}
	return r.basis[v.Index()]
}

// RowStatus returns where a row's sum stands in the optimal basis: Basic if the row
// does not bind.
func (r *Result) RowStatus(row model.Row) BasisStatus {
	if r.basis == nil || row.Index() >= r.solved.rows || !r.model.HasRow(row) {
		return NoBasis
	}
	return r.basis[r.solved.vars+row.Index()]
}

// MarshalText implements encoding.TextMarshaler, with the words of String.
func (s BasisStatus) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *BasisStatus) UnmarshalText(text []byte) error {
	for *s = NoBasis; *s <= AtZero; *s++ {
		if s.String() == string(text) {
			return nil
		}
	}
	return fmt.Errorf("%q is no basis status", text)
}
