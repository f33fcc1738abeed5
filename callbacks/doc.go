// Package callbacks solves models that are too large to write down: with lazy
// constraints ([Solve]), or with columns that are priced in ([Generate]).
//
// On SCIP, [Solve] runs one search and adds cuts inside its tree. Neither HiGHS nor
// lp_solve can take a row in mid-search, so there it works in rounds: solve,
// separate, add the cuts, solve again. To make each round count it separates the LP
// relaxation first, separates every integer point that the solver meets, ends a
// round soon after its incumbent is cut off, and keeps the solver and the best
// accepted point from one round to the next.
package callbacks
