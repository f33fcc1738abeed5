// Package tire finds the order of pitches round a tire that makes the least noise.
//
// It follows Becker, Ginoux, Martin and Róka, "Tire Noise Optimization Problem: a
// Mixed Integer Linear Program Approach". Numbers in parentheses in this package
// are that paper's equations. The noise of a sequence is the largest amplitude
// √(a_k² + b_k²) among the first harmonics of its tread profile.
//
// # Solving the formulations
//
// The LP bounds are weak, so the solvers' heuristics, presolve, cuts and strong
// branching are off. Where the search can take cuts in its tree, the formulation linear
// also keeps one rotation of each ring, and evaluates the rotations of each ring whose
// amplitudes are under √2 times the cutoff.
//
// # The bound without a search
//
// The bound from Parseval's identity takes the better of two weightings of the
// harmonics. Fejér's kernel is never negative, so grooves cannot cancel. A Hann window
// around N has the period of a pitch, so neighbouring grooves cancel little.
package tire
