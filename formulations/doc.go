// Package formulations is the contract that a problem fulfils, and the one place
// where its answers are checked and given a status.
//
// A [Problem] has a plain evaluator, MILP formulations and dedicated methods.
// They report to a [Run], which evaluates every solution offered and keeps the
// proved bound. A result is optimal only when those two meet.
//
// # Certificates in pieces
//
// A formulation whose Search solves several models gives each a [Piece], and supplies
// two functions. Pieces names the parts that may hold a solution better than a cutoff,
// and BuildPiece builds one again. [Problem.Verify] demands a proof for each part.
// Without those two, a solve that keeps its certificate proves the search's solution in
// the one model from Build.
//
// # The files of a problem
//
// Of this module's problems, spheres is the shortest to read and tsptw the most
// typical. Each has these files:
//
//   - instance.go: Instance, its Validate, and Solution, whose JSON form is the
//     result's solution.
//   - read.go: Read and ReadFile, on internal/textin, with size limits and a fuzz
//     target.
//   - evaluate.go: one plain, slow, obviously right Evaluate.
//   - problem.go: Problem, which lists everything, and Solve.
//   - A file for each formulation: its Build, using only the public model API.
//   - methods.go and internal: the dedicated searches, with auto first.
//   - report.go: the solution as text, and its plot as a figure.Figure.
package formulations
