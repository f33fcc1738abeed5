package model_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/milp/milp/model"
)

func TestFromArraysTidiesAndChecks(t *testing.T) {
	build := func(change func(*model.Arrays)) (*model.Model, error) {
		a := model.Arrays{
			Cost: []float64{1, 0}, Lower: []float64{0, 0}, Upper: []float64{1, 2}, Kind: make([]model.Kind, 2),
			RowLower: []float64{1, 2}, RowUpper: []float64{1, 2}, Start: []int32{0, 3, 5}, Index: []int32{1, 0, 1, 0, 1}, Value: []float64{2, 0, 3, 4, 1},
		}
		change(&a)
		return model.FromArrays("m", a,
			func(dst []byte, j int) []byte { return append(dst, "xy"[j]) }, func(dst []byte, i int) []byte { return append(dst, "ab"[i]) })
	}
	m, err := build(func(*model.Arrays) {})
	if err != nil {
		t.Fatal(err)
	}
	if m.Add("c", m.Binary("z").Plus(m.Var(0)).LE(1)); !strings.Contains(m.String(), "a: 5 y = 1\n  b: 4 x + y = 2\n  c: ") || m.NumNonzeros() != 5 {
		t.Error(m)
	}
	if _, err := build(func(a *model.Arrays) { a.Value[4] = math.NaN() }); !errors.Is(err, model.ErrNumber) {
		t.Error(err)
	}
	if _, err := build(func(a *model.Arrays) { a.Index[4] = 2 }); !errors.Is(err, model.ErrForeign) {
		t.Error(err)
	}
	if _, err := build(func(a *model.Arrays) { a.Start[1] = 9 }); err == nil {
		t.Error("a row past the coefficients is accepted")
	}
}
