// Package backends solves models, on any solver that implements [Solver].
//
//	res, err := highs.New().Solve(ctx, m, backends.TimeLimit(time.Minute))
//
// An error means that the solver is missing or broken, or that the model is malformed.
// Infeasibility, time limits and cancellation are results.
//
// Every solution in a result has been checked against the model in Go. A solver's "optimal"
// or "infeasible" is only a claim, which a prover then backs with a certificate, or corrects.
// [Result].Proof says how far that got, and [Certify] lets the prover run to its end.
//
// On any backend, [Open] keeps a solver alive between changes to a model, [Race] runs
// several at once, [Lexicographic] ranks objectives, [Pareto] trades two off, [Best] lists
// the best solutions, [Prices] gives duals at an integer solution, [FindConflict] explains
// infeasibility, and [Repair] mends it.
//
// To read the implementation, start at solve.go.
package backends
