// Package carseq orders a day's cars on an assembly line, as in Renault's ROADEF
// 2005 challenge and CSPLib's problem 1.
//
// It follows Craciunas, "Approches heuristiques pour le problème d'ordonnancement
// de véhicules". An option with ratio N/P should be on at most N of any P cars in
// a row, colours should change seldom, and no colour may run past the batch limit.
//
// # The first solution
//
// Where the thesis's construction would take seconds, the first solution uses the
// longest possible batches, and picks each car from a few candidates.
package carseq
