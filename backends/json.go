package backends

import (
	"encoding/json"

	"github.com/milp/milp/internal/jsonobject"
)

// MarshalJSON returns an object with the result's fields, its Gap, and Values: the Name and
// the Value of each variable. A number that is NaN or infinite is null.
func (r Result) MarshalJSON() ([]byte, error) {
	type fields Result // without this method
	type value struct {
		Name  string
		Value jsonobject.Number
	}
	values := []value{}
	for j, x := range r.Point {
		if r.model != nil && j < r.model.NumVars() {
			values = append(values, value{r.model.VarName(r.model.Var(j)), jsonobject.Number(x)})
		}
	}
	return json.Marshal(struct {
		fields
		Objective, Bound, Gap jsonobject.Number
		Values                []value
	}{fields(r), jsonobject.Number(r.Objective), jsonobject.Number(r.Bound), jsonobject.Number(r.Gap()), values})
}

// MarshalJSON adds the levels and their bounds to [Result.MarshalJSON].
func (r LexResult) MarshalJSON() ([]byte, error) {
	type own struct{ Levels, Bounds []jsonobject.Number }
	return jsonobject.Join(r.Result, own{jsonobject.Numbers(r.Levels), jsonobject.Numbers(r.Bounds)})
}

// MarshalJSON adds the violations and their total to [Result.MarshalJSON].
func (r Repaired) MarshalJSON() ([]byte, error) {
	type own struct {
		Total      jsonobject.Number
		Violations []Violation
	}
	return jsonobject.Join(r.Result, own{jsonobject.Number(r.Total), r.Violations})
}
