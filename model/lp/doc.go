// Package lp reads and writes the CPLEX LP format.
//
// Every number reads back exactly. The format has no ranged row that all solvers
// take, so one is written as two rows; and it restricts names, so x[1,2] is
// written x(1,2). Package modelfile chooses the format from a file's name.
//
// # Reading
//
// Keywords may share a line, where one that is also a variable's name is the variable.
// 3*x is 3 x. Commas in a list such as General separate names, with a warning, unless
// they are part of a name that the file has used.
package lp
