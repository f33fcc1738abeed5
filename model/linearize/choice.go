package linearize

import (
	"math"

	"github.com/milp/milp/model"
)

// choice is a list of cases, in at least one of which all the rows hold.
type choice [][]row

// trigger is a value of a binary.
type trigger struct {
	column int32
	is     bool
}

// choicesAmong finds the choices that indicators make: a binary with indicators on
// both of its values, and a row that needs one of several binaries to be 1.
func choicesAmong(m *model.Model, indicators []model.Indicator) []choice {
	if len(indicators) == 0 {
		return nil
	}
	cases := map[trigger][]row{}
	for _, c := range indicators {
		t := trigger{int32(c.If.Index()), c.Is}
		cases[t] = append(cases[t], flatten(c.Then))
	}
	var choices []choice
	a := m.Arrays()
	for j := range int32(len(a.Kind)) {
		on, off := cases[trigger{j, true}], cases[trigger{j, false}]
		if on != nil && off != nil {
			choices = append(choices, choice{on, off})
		}
	}
	for i, lower := range a.RowLower {
		columns := a.Index[a.Start[i]:a.Start[i+1]]
		excludesAllZero := math.Max(lower, -a.RowUpper[i]) > 0
		if !excludesAllZero || len(columns) == 0 {
			continue
		}
		var c choice
		for _, j := range columns {
			rows := cases[trigger{j, true}]
			if rows == nil {
				break
			}
			c = append(c, rows)
		}
		if len(c) == len(columns) {
			choices = append(choices, c)
		}
	}
	return choices
}

// flatten takes the constraint of an indicator, which has no constant.
func flatten(c model.Constraint) row {
	r := row{lower: c.Lower, upper: c.Upper}
	for _, t := range c.Expr.Terms() {
		r.columns = append(r.columns, int32(t.Var.Index()))
		r.coefs = append(r.coefs, t.Coef)
	}
	return r
}
