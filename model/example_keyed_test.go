package model_test

import (
	"errors"
	"fmt"

	"github.com/milp/milp/model"
)

func ExampleDotBy() {
	type trip struct {
		Driver string
		Hours  float64
	}
	m := model.New("trips")
	take := model.Over(m, "take", []trip{{"Ana", 2}, {"Bo", 3}, {"Ana", 5}}, model.Integer, 0, 1)
	hours := func(t trip) float64 { return t.Hours }
	byDriver := model.DotBy(take, func(t trip) string { return t.Driver }, hours)

	fmt.Println(m.FormatConstraint(byDriver["Ana"].LE(6)))
	fmt.Println(m.Format(take.DotFunc(hours)))
	// Output:
	// 2 take[Ana,2] + 5 take[Ana,5] <= 6
	// 2 take[Ana,2] + 3 take[Bo,3] + 5 take[Ana,5]
}

func ExampleModel_Vars3() {
	m := model.New("cube")
	x := m.Vars3("x", model.Continuous, 0, 1, 2, 3, 4)
	corner := m.Add("corner", x[1][2][3].LE(0.5), 7)

	text := m.AppendRowName(nil, corner)
	text = append(text, " limits "...)
	text = m.AppendVarName(text, x[1][2][3])
	fmt.Println(m.NumVars(), "variables;", string(text))
	// Output: 24 variables; corner[7] limits x[1,2,3]
}

func ExampleModel_Owns() {
	m, other := model.New("ours"), model.New("theirs")
	x, y := m.Binary("x"), other.Binary("y")
	row := m.Add("off", x.EQ(0))

	fmt.Println(m.Owns(x.Times(2)), m.Owns(x.Plus(y)))
	fmt.Println(m.HasRow(row), other.HasRow(row))
	// Output:
	// true false
	// true false
}

func ExampleKind() {
	m := model.New("kinds")
	for _, v := range []model.Var{m.Binary("open"), m.NewVar("batches", model.SemiInteger, 2, 9), m.Continuous("share", 0, 1)} {
		fmt.Println(m.VarName(v), m.Kind(v).IsInteger(), m.Kind(v).IsSemi(), m.IsBinary(v))
	}
	// Output:
	// open true false true
	// batches true true false
	// share false false false
}

func ExampleModel_Assume() {
	m := model.New("depot")
	load, open := m.Continuous("load", 0, 40), m.Binary("open")
	m.Add("link", load.AtMost(open.Times(40)))
	m.Assume("link", load, 0, 40)
	fmt.Println(m.Err())

	m.SetBounds(load, 0, 50)
	fmt.Println(errors.Is(m.Err(), model.ErrWidened))
	// Output:
	// <nil>
	// true
}
