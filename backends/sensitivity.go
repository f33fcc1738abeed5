package backends

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/backends/internal/ranging"
	"github.com/milp/milp/backends/internal/search"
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
	if search.RevisionOf(r.model) != r.solved {
		return nil, fmt.Errorf("%w: the model has changed since it was solved", ErrUnsupported)
	}
	m, sign := r.model, primal.Sign(r.model)
	a := m.Arrays()
	reduced := slices.Concat(r.reduced, r.duals)
	for k := range reduced {
		reduced[k] *= sign
	}
	tableau, err := ranging.New(primal.Minimization(a), r.Point, reduced, r.basis)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNumerical, err)
	}

	s := &Sensitivity{}
	for j := 0; j < len(r.Point) && ctx.Err() == nil; j++ {
		costs := Range(tableau.Cost(j))
		if a.Maximize {
			costs = Range{-costs.Upper + 0, -costs.Lower + 0}
		}
		v := m.Var(j)
		s.Vars = append(s.Vars, VarSensitivity{m.VarName(v), r.Point[j], r.VarStatus(v), r.reduced[j], a.Cost[j], costs})
	}
	for i := 0; i < len(r.duals) && ctx.Err() == nil; i++ {
		sum, side, sides := tableau.Side(i)
		row := m.Row(i)
		s.Rows = append(s.Rows, RowSensitivity{m.RowName(row), sum, r.RowStatus(row), r.duals[i], side, Range(sides)})
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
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
