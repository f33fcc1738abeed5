// Package certificate defines a proof about a mixed-integer program, and checks one.
// It uses no solver, and trusts nothing that a certificate says.
//
// A proof is a branch-and-bound tree which shows that the model has no solution
// with an objective at or below a cutoff. Together with a solution just above the
// cutoff that proves an optimum, and with an infinite cutoff it proves infeasibility.
// The tree has only two kinds of move:
//
//   - A [Step] adds up rows. The sum narrows the variables' bounds, and may show that
//     no point is left (Neumaier and Shcherbina, "Safe bounds in linear and
//     mixed-integer linear programming").
//   - A [Split] divides the points in two, and loses no solution.
//
// Propagation, reduced-cost fixing and the duals of an LP are steps. Branching is a
// split, and so is a cut, whose left side refutes its opposite.
//
// Rounding errors are bounded, and counted against the proof. Three conventions remain:
//
//   - A number that is not whole may be a rounded decimal, so rows and bounds that have
//     one are widened by 16 rounding errors, which only makes a proof harder.
//   - A tree says nothing of points beyond 1e20, the solvers' infinity. A variable that
//     lacks a bound is taken to be within that wherever its coefficient in a sum has
//     cancelled to 24 digits and is not quite 0.
//   - A solution, or a ray, may miss a row by 16 rounding errors of its terms.
//
// To audit the checker, read sum.go, box.go, step.go, split.go, solution.go, ray.go and
// check.go. Package certfile keeps certificates in files, and package vipr exports them.
package certificate

import "github.com/milp/milp/model"

// Certificate is the evidence for a claim about a model. Any part may be absent.
type Certificate struct {
	// Point is a solution.
	Point model.Point
	// Ray is a direction from Point along which the objective improves for ever.
	Ray model.Point
	// Cuts are lazy constraints. They count as part of the model, and are not proved.
	Cuts []Row
	// Tree shows that no solution has a value of Cutoff or less in the [Objective] row.
	Tree   *Node
	Cutoff float64
}

// Row is the constraint Lower ≤ Σ Value[k] × variable Index[k] ≤ Upper.
type Row struct {
	Index        []int32
	Value        []float64
	Lower, Upper float64
}

// Objective is the number of the row that holds the objective at or below the cutoff.
// That row is the model's objective without its constant, negated for a maximisation.
//
// The model's rows are numbered from 0. The rows of its indicators follow, and then
// the certificate's Cuts. The rows that splits have added on the way from the root
// are -2, -3 and so on.
const Objective = -1

// Node shows that a part of the model has no solution. Its steps are taken in order.
// If they leave any point, there must be a split, and Left and Right must show the
// same for its two sides.
type Node struct {
	Steps       []Step
	Split       *Split
	Left, Right *Node
}

// Step is a sum of rows. A row may appear more than once, for a multiplier that needs
// more digits than one float64 has.
type Step []Multiplier

// Multiplier is a row's weight in a [Step]. A positive one uses the row's lower bound,
// and a negative one its upper bound.
type Multiplier struct {
	Row   int32
	Value float64
}

// Split divides a set of points in two.
//
// If Index is not empty, the sum Σ Value[k] × variable Index[k] is at most At on the
// left, and at least At on the right. If the sum moves only in steps, as one of
// integers does, each side is rounded to its nearest step. A single variable with the
// value 1 gets a new bound, and any other sum becomes a new row. This serves for
// semi-continuous variables, whose bounds skip their gap, and for indicators, whose
// rows may be used once their binaries are fixed.
//
// If Index is empty, the split is on the model's special ordered set number Set. On
// the left, the members after Position are 0. On the right those before it are 0, and
// in a set of type 1 so is the member at Position.
type Split struct {
	Index []int32
	Value []float64
	At    float64

	Set, Position int
}
