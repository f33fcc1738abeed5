// Command kinds prints a model with every kind of variable and constraint, as MathOptFormat.
package main

import (
	"context"
	"log"
	"os"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/mof"
)

func everyKind() *model.Model {
	m := model.New("kinds")
	n, on := m.Vars("n", model.Integer, -3, 4, 3), m.Binaries("on", 2)
	free := m.Continuous("free", -model.Inf, model.Inf)
	lot := m.NewVar("lot", model.SemiContinuous, 2, model.Inf)
	batch := m.NewVar("batch", model.SemiInteger, 2, 9)
	m.Fix(m.Continuous("fixed", 0, 1), 0)

	m.Add("zero", free.Plus(lot).EQ(0))
	m.Add("range", free.Minus(batch).Between(0, 5))
	m.Add("loose", free.Between(-model.Inf, model.Inf))
	m.Add("empty", model.Const(0).LE(0))
	m.AddSOS(model.SOS{Name: "one", Type: 1, Vars: n})
	m.AddSOS(model.SOS{Name: "two", Type: 2, Vars: n})
	m.AddIndicator(model.Indicator{Name: "off", If: on[0], Then: free.Between(-1, 2)})

	m.Require("logic", model.Iff(on[1], model.Or(n[0].GE(2), n[1].EQ(0))))
	m.Require("distinct", model.AllDifferent(n...))
	m.Require("queue", model.NoOverlap(n, []float64{2, 1, 1}))
	model.Max(m, "most", n...)
	model.Min(m, "least", n...)
	model.Abs(m, "size", free)
	model.Piecewise(m, "wave", free, []float64{-2, 0, 3}, []float64{1, 4, -1})

	m.AddQuad("area", model.Mul(free, lot).GE(0))
	model.AddCone(m, "cone", batch, free.PlusConst(1), model.AsExpr(lot))
	m.MaximizeQuad(model.Mul(free, batch).PlusLinear(lot.PlusConst(1)))
	return m
}

func main() {
	if err := mof.Write(context.Background(), os.Stdout, everyKind()); err != nil {
		log.Fatal(err)
	}
}
