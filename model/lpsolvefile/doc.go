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
package lpsolvefile
