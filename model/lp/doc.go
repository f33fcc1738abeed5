// Package lp reads and writes the CPLEX LP format.
//
// Every number reads back exactly. The format has no ranged row that all solvers
// take, so one is written as two rows; and it restricts names, so x[1,2] is
// written x(1,2). Package modelfile chooses the format from a file's name.
package lp
