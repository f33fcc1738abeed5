package backends

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/milp/milp/model"
)

// Range is an interval. In JSON it is a pair, with null for an infinite end.
type Range struct{ Lower, Upper float64 }

// MarshalJSON implements json.Marshaler.
func (r Range) MarshalJSON() ([]byte, error) {
	var ends [2]*float64
	for i, end := range []float64{r.Lower, r.Upper} {
		if !math.IsInf(end, 0) {
			ends[i] = &end
		}
	}
	return json.Marshal(ends)
}

// UnmarshalJSON implements json.Unmarshaler.
func (r *Range) UnmarshalJSON(data []byte) error {
	*r = Range{-model.Inf, model.Inf}
	ends := [2]*float64{&r.Lower, &r.Upper}
	return json.Unmarshal(data, &ends)
}

// VarSensitivity is what an optimal basis says about one variable.
type VarSensitivity struct {
	Name        string      `json:"name"`
	Value       float64     `json:"value"`
	Status      BasisStatus `json:"status"`
	ReducedCost float64     `json:"reduced_cost"`
	Cost        float64     `json:"cost"`
	// CostRange holds the costs at which the solution stays optimal.
	CostRange Range `json:"cost_range"`
}

// RowSensitivity is what an optimal basis says about one row.
type RowSensitivity struct {
	Name string `json:"name"`
	// Value is the row's sum.
	Value  float64     `json:"value"`
	Status BasisStatus `json:"status"`
	Dual   float64     `json:"dual"`
	// RHS is the bound that binds, or else the nearer one, or Value if there is none.
	RHS float64 `json:"rhs"`
	// RHSRange holds the values of that bound at which Dual holds. Both sides of an
	// equality move together.
	RHSRange Range `json:"rhs_range"`
}

// Sensitivity is the report on an LP's optimum, by [model.Var.Index] and
// [model.Row.Index]. Each range is for a change to one number alone. At a degenerate
// optimum there are several bases, and another may hold over a wider range.
type Sensitivity struct {
	Vars []VarSensitivity `json:"variables"`
	Rows []RowSensitivity `json:"rows"`
}

// Sensitivity works out the ranges of the costs and right-hand sides from the
// optimal basis, in Go and so alike on every backend. The model must not have
// changed since the solve.
func (r *Result) Sensitivity(ctx context.Context) (*Sensitivity, error) {
	if r.basis == nil {
		return nil, fmt.Errorf("%w: sensitivity needs the optimal basis of a linear program, or of a relaxation without sets, indicators or semi-continuous variables", ErrUnsupported)
	}
	if revisionOf(r.model) != r.solved {
		return nil, fmt.Errorf("%w: the model has changed since it was solved", ErrUnsupported)
	}
	t, err := newTableau(r)
	if err != nil {
		return nil, err
	}
	m, a, s := r.model, &t.a, &Sensitivity{}
	for j, x := range r.Point {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		s.Vars = append(s.Vars, VarSensitivity{m.VarName(m.Var(j)), x, r.VarStatus(m.Var(j)), r.reduced[j], a.Cost[j], t.costRange(j)})
	}
	for i, dual := range r.duals {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		rhs, span := t.rhsRange(i)
		s.Rows = append(s.Rows, RowSensitivity{m.RowName(m.Row(i)), t.value[len(a.Cost)+i], r.RowStatus(m.Row(i)), dual, rhs, span})
	}
	return s, nil
}

// String returns two tables, of the variables and of the rows.
func (s *Sensitivity) String() string {
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	line := func(name string, status BasisStatus, numbers ...float64) {
		if status == NoBasis {
			return // it has been removed
		}
		fmt.Fprintf(w, "%s\t%v", name, status)
		for _, x := range numbers {
			if math.Abs(x) < 1e-11 {
				x = 0
			}
			fmt.Fprint(w, "\t", strings.NewReplacer("+Inf", "inf", "Inf", "inf").Replace(fmt.Sprintf("%.7g", x)))
		}
		fmt.Fprintln(w)
	}
	fmt.Fprintln(w, "variable\tstatus\tvalue\treduced cost\tcost\tfrom\tto")
	for _, v := range s.Vars {
		line(v.Name, v.Status, v.Value, v.ReducedCost, v.Cost, v.CostRange.Lower, v.CostRange.Upper)
	}
	fmt.Fprintln(w, "\nrow\tstatus\tvalue\tdual\trhs\tfrom\tto")
	for _, row := range s.Rows {
		line(row.Name, row.Status, row.Value, row.Dual, row.RHS, row.RHSRange.Lower, row.RHSRange.Upper)
	}
	_ = w.Flush() // a Builder cannot fail
	return b.String()
}
