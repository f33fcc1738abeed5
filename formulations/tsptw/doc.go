// Package tsptw solves the travelling salesman problem with time windows: leave
// the depot at time 0, visit every customer within its window, waiting when early,
// and be back in time, at the least travel cost.
//
// It follows Ducomman, Cambazard and Penz, "Etude de modèles de programmation par
// contraintes pour le TSPTW". Numbers in parentheses in this package are that
// paper's equations. Nothing here assumes the triangle inequality.
//
// # Numbers and reductions in the formulations
//
// Large numbers are removed before any big M is formed. The clock starts when the depot
// opens, and skips periods in which no service can start. Arcs with huge costs, such as
// 1e9 for "forbidden", are removed once a short local search finds a tour cheaper than
// any of them.
//
// On SCIP, cuts separates at every node and omits the flow. If it has an incumbent and
// is not done within seconds, it keeps only the arcs and times on cheaper ng-routes
// (see dp). A note says how many arcs remain.
//
// Times alone allow a subtour of zero-length arcs, so flow and bigm also rank the nodes
// along such arcs.
//
// For a solve, times are rounded down to 2¹⁶ ticks a day, and enormous ones are capped.
// This loses no tour, and keeps lateness far above the solver's tolerance. A tour that
// is feasible only through rounding is cut off lazily. Exports have the shortened clock
// without rounding.
package tsptw
