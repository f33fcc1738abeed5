// Package tire finds the order of pitches round a tire that makes the least noise.
//
// It follows Becker, Ginoux, Martin and Róka, "Tire Noise Optimization Problem: a
// Mixed Integer Linear Program Approach". Numbers in parentheses in this package
// are that paper's equations. The noise of a sequence is the largest amplitude
// √(a_k² + b_k²) among the first harmonics of its tread profile.
package tire
