// Package compare runs formulations side by side, checks that they agree, and
// writes the outcome as text, Markdown, CSV, LaTeX or HTML.
//
// [Models] compares functions that each build a model, and [Problem] the
// formulations and methods of a [formulations.Problem]. A [Plan] varies the
// backend, its options and the seed. Each run becomes a [Record], which is the
// JSON that the command prints; a [Log] keeps records, and a [Report] arranges them.
package compare
