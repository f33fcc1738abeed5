package fileproblem

import (
	"errors"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

// relaxation returns the model that backends.Relax solves, so that the evaluator can
// judge its points: sets, indicators and minimum lots become rows, or are left out
// if a bound for that is lacking, and every variable is continuous. It may change m.
func relaxation(m *model.Model) (*model.Model, error) {
	relaxed, err := linearize.Lower(m)
	if errors.Is(err, linearize.ErrUnbounded) {
		relaxed = m
		relaxed.DropSpecial()
	} else if err != nil {
		return nil, err
	}
	for j, kind := range relaxed.Arrays().Kind {
		v := relaxed.Var(j)
		if kind.IsSemi() {
			lower, upper := relaxed.Bounds(v)
			relaxed.SetBounds(v, lower, upper)
		}
		relaxed.SetKind(v, model.Continuous)
	}
	return relaxed, relaxed.Err()
}
