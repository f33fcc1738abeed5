// Package formulations is the contract that a problem fulfils, and the one place
// where its answers are checked and given a status.
//
// A [Problem] has a plain evaluator, MILP formulations and dedicated methods.
// They report to a [Run], which evaluates every solution offered and keeps the
// proved bound. A result is optimal only when those two meet.
package formulations
