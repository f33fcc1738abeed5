// Package callbacks solves models that are too large to write down: with lazy
// constraints ([Solve]), or with columns that are priced in ([Generate]).
//
// On SCIP, [Solve] runs one search and adds cuts inside its tree. Neither HiGHS nor
// lp_solve can take a row in mid-search, so there it works in rounds: solve,
// separate, add the cuts, solve again. To make each round count it separates the LP
// relaxation first, separates every integer point that the solver meets, ends a
// round soon after its incumbent is cut off, and keeps the solver and the best
// accepted point from one round to the next.
//
// # In SCIP's tree
//
// There is one search. [Lazy.Integer] is a constraint handler that sees a point last,
// after the model's own rows, and cuts go to the LP and to SCIP's pool. Symmetry
// handling, dual reductions and splitting into components are off, as they would remove
// points that the separator wants. Native("constraints/go/sepafreq", 0) keeps
// [Lazy.Fractional] to the root.
//
// SCIP's heuristics do not see lazy constraints. So a model with no start or cutoff,
// and 20 or more variables for each row (1,000 at least), first gets a short search of
// its variables of least reduced cost, with the same separators. That proves nothing,
// but its point lets SCIP drop most of the columns. Native("emphasis/heuristics",
// "off") leaves it out.
//
// # In rounds
//
// HiGHS declares a callback for lazy constraints and never calls it. The loop that
// stands in for it does this:
//
//  1. It separates the LP relaxation until no cut is left, or the bound has stalled for
//     ten rounds.
//  2. In a round, it separates every integer point that the solver meets, not only the
//     last.
//  3. Once the incumbent is cut off, it ends the round after as many nodes again,
//     plus 100. Stopping at once would pay for the root again with a single cut to
//     show for it.
//  4. It keeps the live solver, the bound, and the best accepted point as the next
//     round's start.
package callbacks
