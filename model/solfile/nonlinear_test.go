package solfile_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/solfile"
)

func TestQuadraticRowsAndLogicAreChecked(t *testing.T) {
	m := model.New("nonlinear")
	x, y := m.Continuous("x", 0, 99), m.Continuous("y", 0, 99)
	m.Add("plain", x.GE(1))
	m.AddQuad("root", model.Square(x).EQ(2))
	m.Require("gap", model.Or(y.LE(1), y.GE(3)))
	for _, c := range []struct {
		point model.Point
		want  string
	}{
		{model.Point{1.41421, 3}, ""},
		{model.Point{1.41521, 3}, "row root"},
		{model.Point{1.41421, 2}, "constraint gap"},
	} {
		_, err := solfile.Solution{Point: c.point}.Check(m)
		if (err == nil) != (c.want == "") || err != nil && (!errors.Is(err, model.ErrViolated) || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%v: got %v, want %q", c.point, err, c.want)
		}
	}
}
