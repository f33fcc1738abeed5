// Package mesh chooses the largest connected region of a grid whose mean
// handicaps reach a threshold.
//
// It follows Jacquot and Delpeyrat's MPRO-ECMA project report of 2016. Numbers in
// parentheses in this package are that report's equations. Each formulation joins
// one treatment of the ratio to one of connectivity.
//
// # The search
//
// A solver seldom finds a solution when any cell may take any level. So the level
// models are first solved with the best cell as root, and every other cell near its
// distance from there. That proves optimality only if it reaches M*.
//
// The constraints on an interval of the ratio are always a relaxation, because
// coefficients are rounded up in steps of 2⁻¹⁶ of the largest, far above a solver's
// tolerance. Each candidate is then checked exactly. One that misses the threshold is
// cut off, with all that fail for the same reason, and its box is split if that would
// exclude it.
//
// Past 10,000 cells, annealing starts from the best subtree of a forest that prefers
// good cells.
package mesh
