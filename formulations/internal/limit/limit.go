// Package limit refuses a model that is too large to build, from an estimate of its size.
package limit

import "fmt"

// Size estimates a model. Lines counts its variables and constraints together.
type Size struct{ Lines, Coefficients float64 }

// A model at these limits takes several gigabytes to build. They may rise and never
// fall, since what a release has answered must still be answered. That a model is
// slow to solve is no reason to refuse it: the time limit is for that.
const (
	mostLines        = 3e7
	mostCoefficients = 1e8
)

// Check returns an error, which ends in advice, if the model is too large.
func (s Size) Check(advice string) error {
	switch {
	case s.Lines > mostLines:
		return refuse(s.Lines, mostLines, "variables and constraints", advice)
	case s.Coefficients > mostCoefficients:
		return refuse(s.Coefficients, mostCoefficients, "coefficients", advice)
	}
	return nil
}

func refuse(size, most float64, what, advice string) error {
	return fmt.Errorf("the model is too large to build: about %.1f million %s, past the limit of %.0f million; %s", size/1e6, what, most/1e6, advice)
}
