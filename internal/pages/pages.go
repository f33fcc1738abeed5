// Package pages makes large slices that are cheap to fill.
package pages

// Zeros is like make, and asks for huge pages where the system has them.
func Zeros[T any](n int) []T {
	s := make([]T, n)
	advise(s)
	return s
}
