// Package backends solves models, on any solver that implements [Solver].
//
//	res, err := highs.New().Solve(ctx, m, backends.TimeLimit(time.Minute))
//
// An error means that the solver is missing or broken, or that the model is
// malformed. Infeasibility, time limits and cancellation are results. Every
// point in a result has been checked against the model in Go.
//
// So has every claim: an LP's by a certificate, and an integer model's by a second
// search. [Result].Proof says how far that got.
//
// On any backend, [Open] keeps a solver alive between changes to a model, [Race]
// runs several at once, [Lexicographic] ranks objectives, [Pareto] trades two off,
// [Best] lists the best solutions, [FindConflict] explains infeasibility, and
// [Repair] mends it.
package backends
