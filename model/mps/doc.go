// Package mps reads and writes the MPS format, free and fixed.
//
// Where solvers disagree on a file's meaning, it reads as HiGHS does and warns.
// It writes so that as many solvers as possible agree, and every number reads
// back exactly. Package modelfile chooses the format from a file's name.
package mps
