package backends

import (
	"errors"
	"fmt"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/backends/internal/lower"
	"github.com/milp/milp/model"
)

// explain puts the model's names into an error that has only positions. It returns any
// other error, or nil, as it is.
func explain(lowered *lower.Problem, err error) error {
	if fault, ok := errors.AsType[*condition.Fault](err); ok {
		return outOfRange(lowered.Model, fault)
	}
	refusal, ok := errors.AsType[*driver.Refusal](err)
	if !ok {
		return err
	}
	m := lowered.Model
	hasVar := refusal.Var >= 0 && refusal.Var < m.NumVars()
	hasRow := refusal.Row >= 0 && refusal.Row < m.NumRows()
	var place string
	switch {
	case hasVar && hasRow:
		place = fmt.Sprintf("variable %s in row %s ", m.VarName(m.Var(refusal.Var)), m.RowName(m.Row(refusal.Row)))
	case hasVar:
		place = fmt.Sprintf("variable %s ", m.VarName(m.Var(refusal.Var)))
	case hasRow:
		place = fmt.Sprintf("row %s ", m.RowName(m.Row(refusal.Row)))
	}
	return fmt.Errorf("%w: %s%s", ErrUnsupported, place, refusal.Reason)
}

// outOfRange names a number that no scaling brings into a solver's range.
func outOfRange(m *model.Model, fault *condition.Fault) error {
	a, i, j := m.Arrays(), fault.Row, fault.Column
	var number string
	switch fault.Place {
	case condition.Coefficient:
		number = fmt.Sprintf("the coefficient %v of %s in row %s", fault.Value, m.VarName(m.Var(j)), m.RowName(m.Row(i)))
	case condition.Cost:
		number = fmt.Sprintf("the cost %v of %s", a.Cost[j], m.VarName(m.Var(j)))
	case condition.VarBound:
		number = fmt.Sprintf("a bound of %s, in [%v, %v],", m.VarName(m.Var(j)), a.Lower[j], a.Upper[j])
	case condition.RowBound:
		number = fmt.Sprintf("a bound of row %s, in [%v, %v],", m.RowName(m.Row(i)), a.RowLower[i], a.RowUpper[i])
	}
	return fmt.Errorf("%w: %s is out of the solver's range, and scaling cannot bring it in", ErrNumerical, number)
}

// blameWidestRow adds to a numerical failure the row that is most likely its cause.
func blameWidestRow(lowered *lower.Problem, failure error) error {
	const suspicious = 1e6
	row, spread := condition.WidestRow(&lowered.Arrays)
	if spread <= suspicious {
		return failure
	}
	m := lowered.Model
	return fmt.Errorf("%w; the coefficients of row %s differ by a factor of %.1g, so it may need a smaller big M", failure, m.RowName(m.Row(row)), spread)
}
