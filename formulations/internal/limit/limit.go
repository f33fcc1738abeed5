// Package limit refuses a model that is too large, from an estimate of its size.
package limit

import "fmt"

// Size estimates a model. Lines counts its variables and rows together.
type Size struct{ Lines, Coefficients float64 }

// Use is the largest model that serves a purpose.
type Use struct {
	verb string
	most Size
}

var (
	// Solve is about what can be built, and handed to a solver, in the half second
	// that a stop may take. No solver gets far with more of these models.
	Solve = Use{"solve", Size{1e6, 5e6}}
	// SolveDense is Solve for a model of dense rows, which take longer to scale.
	SolveDense = Use{"solve", Size{1e6, 2e6}}
	// Export is what takes a few gigabytes.
	Export = Use{"export", Size{3e7, 1e8}}
)

// Check returns an error, which ends in advice, if a model is too large.
func (u Use) Check(s Size, advice string) error {
	switch {
	case s.Lines > u.most.Lines:
		return u.refuse(s.Lines, u.most.Lines, "variables and rows", advice)
	case s.Coefficients > u.most.Coefficients:
		return u.refuse(s.Coefficients, u.most.Coefficients, "coefficients", advice)
	}
	return nil
}

func (u Use) refuse(size, most float64, what, advice string) error {
	return fmt.Errorf("the model is too large to %s: about %.1f million %s, past the limit of %.0f million; %s", u.verb, size/1e6, what, most/1e6, advice)
}
