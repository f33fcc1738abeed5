// Package tsptw solves the travelling salesman problem with time windows: leave
// the depot at time 0, visit every customer within its window, waiting when early,
// and be back in time, at the least travel cost.
//
// It follows Ducomman, Cambazard and Penz, "Etude de modèles de programmation par
// contraintes pour le TSPTW". Numbers in parentheses in this package are that
// paper's equations. Nothing here assumes the triangle inequality.
package tsptw
