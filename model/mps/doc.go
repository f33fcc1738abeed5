// Package mps reads and writes the MPS format, free and fixed.
//
// Where solvers disagree on a file's meaning, it reads as HiGHS does and warns.
// It writes so that as many solvers as possible agree, and every number reads
// back exactly. Package modelfile chooses the format from a file's name.
//
// # Reading
//
// In fixed format, a blank name repeats the one above. A field that starts with $
// begins a comment, unless the line reads with it as a name. A column that is only in
// BOUNDS or a set is added, and text after ENDATA is ignored unless it is a section;
// each comes with a warning. Sets may be in a section, in CPLEX's or lp_solve's layout,
// or between 'SOSORG' and 'SOSEND' markers.
//
// Further N rows are kept as free rows. If a bound is given twice the last counts, and
// if there are several RHS or bound sets all apply; each comes with a warning.
package mps
