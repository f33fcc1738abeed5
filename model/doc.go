// Package model builds mixed-integer programs algebraically.
//
//	m := model.New("knapsack")
//	take := m.Binaries("take", len(weight))
//	m.Add("capacity", model.Dot(weight, take).LE(50))
//	m.Maximize(model.Dot(value, take))
//
// [Over], [GroupBy] and [AddOver] do the same for data with keys of any type.
// [Model.Require] adds logic, such as [Implies], [AllDifferent] and [NoOverlap];
// [Max], [Abs] and [Piecewise] define variables; and [Model.AddQuad] and [AddCone]
// add quadratic rows. Each is kept, printed and checked as it was written.
//
// Variables and rows are small handles, and expressions are immutable values.
// A model keeps its first error, so building needs no error checks: [Model.Err]
// returns it, and so does every solver and writer.
//
// Any number of goroutines may read a model, as long as none changes it.
package model
