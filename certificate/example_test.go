package certificate_test

import (
	"context"
	"fmt"

	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// A prover writes certificates. This one is small enough to write by hand.
func ExampleCheck() {
	m := model.New("pairs")
	x, y := m.Integer("x", 0, 9), m.Integer("y", 0, 9)
	m.Add("room", x.Times(2).PlusTerm(2, y).LE(7))
	m.Maximize(x.Plus(y))

	// Half of the row says that x + y ≤ 3.5, so no solution reaches 4.
	step := certificate.Step{{Row: certificate.Objective, Value: -1}, {Row: 0, Value: -0.5}}
	proof := &certificate.Certificate{
		Point:  model.Point{1, 2},
		Tree:   &certificate.Node{Steps: []certificate.Step{step}},
		Cutoff: -4,
	}
	verdict, err := certificate.Check(context.Background(), m, proof)
	fmt.Println(verdict.Objective, verdict.Bound, verdict.Optimal(0), err)
	// Output: 3 3 true <nil>
}
