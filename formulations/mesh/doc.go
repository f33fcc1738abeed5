// Package mesh chooses the largest connected region of a grid whose mean
// handicaps reach a threshold.
//
// It follows Jacquot and Delpeyrat's MPRO-ECMA project report of 2016. Numbers in
// parentheses in this package are that report's equations. Each formulation joins
// one treatment of the ratio to one of connectivity.
package mesh
