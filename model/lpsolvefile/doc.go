// Package lpsolvefile reads and writes lp_solve's own LP format, in which
// statements end in semicolons:
//
//	max: 31 desks + 17 stools;
//	wood: 9 desks + 4 stools <= 310;
//	stools <= 21;
//	int desks, stools;
//
// It shares the extension .lp with CPLEX LP; package modelfile tells them apart.
// Every number reads back exactly. The format has no quadratic objective, and no
// indicators, which are written as rows.
//
// # Reading and writing
//
//   - A statement with one term and no name is a bound, and a later one replaces it.
//     With a name it is a row.
//   - An objective without min: or max: is maximised, and terms without a sign between
//     them are added. bin and free replace bounds, and a declared variable that is
//     nowhere else is left out. Each comes with a warning.
//   - Sets are of type 1 or 2. The format has no indicators, so a model with any is
//     written with big-M rows.
//   - A name must start with a letter, and gets a leading x_ if it does not. lp_solve
//     writes names that start with a digit as they are, and then cannot read the file.
//     We read it with a warning, unless a variable's name is a plain number; for that,
//     give lp_solve -nonames.
package lpsolvefile
