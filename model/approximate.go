package model

import (
	"errors"
	"fmt"
	"math"
)

// mostPieces stops an approximation that no solver could use.
const mostPieces = 10_000

// Approximate returns a new variable that is within maxError of f(x), and confines
// x to lie from lower to upper. It is a [Piecewise] function whose points lie on f,
// with pieces that are as long as the error allows.
//
// f must be finite and continuous there. The error is measured by sampling, at least
// 4096 times over the whole span, so a spike narrower than that can be missed.
func Approximate(m *Model, name string, x Linear, f func(float64) float64, lower, upper, maxError float64) Var {
	xs, ys, err := breakpoints(f, lower, upper, maxError)
	if err != nil {
		m.Fail(fmt.Errorf("constraint %s: %w", name, err))
	}
	return Piecewise(m, name, x, xs, ys)
}

func breakpoints(f func(float64) float64, lower, upper, maxError float64) (xs, ys []float64, err error) {
	switch {
	case f == nil:
		return nil, nil, errors.New("the function is nil")
	case !finite(upper-lower) || lower >= upper:
		return nil, nil, fmt.Errorf("the span from %v to %v is empty or not finite", lower, upper)
	case !(maxError > 0):
		return nil, nil, fmt.Errorf("the error %v is not above 0", maxError)
	}
	c := curve{f: f, span: upper - lower}
	xs, ys = []float64{lower}, []float64{c.at(lower)}
	for from := lower; from < upper; {
		to := c.reach(from, upper, maxError)
		switch {
		case c.err != nil:
			return nil, nil, c.err
		case to == from:
			return nil, nil, fmt.Errorf("the function jumps by more than the error %v near %v", maxError, from)
		case len(xs) > mostPieces:
			return nil, nil, fmt.Errorf("the error %v needs more than %d pieces", maxError, mostPieces)
		}
		xs = append(xs, to)
		ys = append(ys, c.at(to))
		from = to
	}
	return xs, ys, nil
}

// curve is a function that remembers the first place where it was not finite.
type curve struct {
	f    func(float64) float64
	span float64
	err  error
}

func (c *curve) at(x float64) float64 {
	y := c.f(x)
	if !finite(y) && c.err == nil {
		c.err = fmt.Errorf("the function's value %v at %v %w", y, x, ErrNumber)
	}
	return y
}

// reach bisects for the far end of a chord that starts at from and keeps to maxError.
// It returns from itself if even the shortest chord strays too far.
func (c *curve) reach(from, limit, maxError float64) float64 {
	if c.chordError(from, limit) <= maxError {
		return limit
	}
	const shortest, closeEnough = 1e-12, 1e-3
	good, bad := from, limit
	for bad-good > closeEnough*(good-from) && bad-from > shortest*c.span {
		middle := good + (bad-good)/2
		if middle == good || middle == bad {
			break
		}
		if c.chordError(from, middle) <= maxError {
			good = middle
		} else {
			bad = middle
		}
	}
	return good
}

// chordError returns the greatest vertical distance from the curve to its chord
// over [a, b]. It samples evenly, and then ever more finely around the worst sample.
func (c *curve) chordError(a, b float64) float64 {
	ya, yb := c.at(a), c.at(b)
	worst, worstAt := 0.0, a
	from, to := a, b
	samples := max(32, int(math.Ceil(4096*(b-a)/c.span)))
	for range 5 {
		step := (to - from) / float64(samples)
		for i := 1; i < samples; i++ {
			x := from + float64(i)*step
			distance := math.Abs(c.at(x) - (ya + (yb-ya)*(x-a)/(b-a)))
			if distance > worst {
				worst, worstAt = distance, x
			}
		}
		from, to = max(worstAt-step, a), min(worstAt+step, b)
		samples = 16
	}
	return worst
}
