package callbacks

import (
	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/jsonobject"
	"github.com/milp/milp/model"
)

// MarshalJSON adds the counts to [backends.Result.MarshalJSON].
func (r Result) MarshalJSON() ([]byte, error) {
	return jsonobject.Join(r.Result, struct{ Rounds, Cuts int }{r.Rounds, r.Cuts})
}

// MarshalJSON adds the other fields to [backends.Result.MarshalJSON].
func (g Generated) MarshalJSON() ([]byte, error) {
	type own struct {
		LP      *backends.Result
		Model   *model.Model
		Columns []Column
		Vars    []model.Var
		Rounds  int
	}
	return jsonobject.Join(g.Result, own{g.LP, g.Model, g.Columns, g.Vars, g.Rounds})
}
