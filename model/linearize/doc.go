// Package linearize rewrites common nonlinear relations as linear rows.
//
// Each function adds rows, and perhaps variables, named after its name argument.
// Every rewrite is exact whichever way the objective pushes. Big-M values come
// from the variables' bounds at the time of the call; a variable that lacks a
// needed bound is an error that names it, kept in the model like any other.
// Widening such a bound later is an error too, for as long as it stays wider.
package linearize
