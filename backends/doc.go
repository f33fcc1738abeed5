// Package backends solves models, on any solver that implements [Solver].
//
//	res, err := highs.New().Solve(ctx, m, backends.TimeLimit(time.Minute))
//
// An error means that the solver is missing or broken, or that the model is
// malformed. Infeasibility, time limits and cancellation are results. Every
// point in a result has been checked against the model in Go.
//
// [Open] keeps a solver alive between changes to a model, [Lexicographic] ranks
// objectives, and [FindConflict] explains infeasibility, all on any backend.
package backends
