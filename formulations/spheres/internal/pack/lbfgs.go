package pack

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

const history = 6

// lbfgs is limited-memory BFGS with a backtracking search. Unlike gonum's it
// allocates nothing and starts no goroutines, which matters when a whole
// minimisation takes a fraction of a millisecond.
type lbfgs struct {
	steps, changes             [history][]float64
	curvature                  [history]float64
	gradient, direction, start []float64
}

func newLBFGS(size int) (l lbfgs) {
	for k := range history {
		l.steps[k], l.changes[k] = make([]float64, size), make([]float64, size)
	}
	l.gradient, l.direction, l.start = make([]float64, size), make([]float64, size), make([]float64, size)
	return l
}

// minimize moves x until the gradient's norm is within tolerance. The last call of
// f is at the x that it leaves.
func (l *lbfgs) minimize(ctx context.Context, x []float64, f func(x, gradient []float64) float64, tolerance float64, iterations int) {
	const firstScale, longestStep = 0.15, 2.0
	value, scale, count, stored := f(x, l.gradient), firstScale, 0, 0
	for iteration := range iterations {
		if floats.Dot(l.gradient, l.gradient) <= tolerance*tolerance || iteration%16 == 0 && ctx.Err() != nil {
			return
		}
		l.descend(count, stored, scale)
		slope := floats.Dot(l.gradient, l.direction)
		slot := count % history
		copy(l.start, x)
		copy(l.changes[slot], l.gradient)
		size, next := min(1, longestStep/math.Sqrt(floats.Dot(l.direction, l.direction))), 0.0
		for try := 0; ; try++ {
			floats.AddScaledTo(x, l.start, size, l.direction)
			next = f(x, l.gradient)
			if next <= value+1e-4*size*slope {
				break
			}
			if try == 12 {
				copy(x, l.start)
				f(x, l.gradient)
				return
			}
			// The least of the parabola through what is known, kept within bounds.
			size *= min(max(-slope*size/(2*(next-value-slope*size)), 0.1), 0.5)
		}
		value = next
		floats.ScaleTo(l.steps[slot], size, l.direction)
		floats.SubTo(l.changes[slot], l.gradient, l.changes[slot])
		product, square := floats.Dot(l.steps[slot], l.changes[slot]), floats.Dot(l.changes[slot], l.changes[slot])
		if product > 1e-8*square && square > 0 {
			l.curvature[slot], scale = product, product/square
			count, stored = count+1, min(stored+1, history)
		} else {
			// Nothing resists this way, so go further next time.
			stored, scale = 0, min(4*scale, 1e12)
		}
	}
}

// descend sets direction by the two-loop recursion.
func (l *lbfgs) descend(count, stored int, scale float64) {
	var weights [history]float64
	floats.ScaleTo(l.direction, -1, l.gradient)
	for k := count - 1; k >= count-stored; k-- {
		slot := k % history
		weights[slot] = floats.Dot(l.steps[slot], l.direction) / l.curvature[slot]
		floats.AddScaled(l.direction, -weights[slot], l.changes[slot])
	}
	floats.Scale(scale, l.direction)
	for k := count - stored; k < count; k++ {
		slot := k % history
		floats.AddScaled(l.direction, weights[slot]-floats.Dot(l.changes[slot], l.direction)/l.curvature[slot], l.steps[slot])
	}
}
