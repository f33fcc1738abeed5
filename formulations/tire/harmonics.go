package tire

import (
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// shape is what (a_k, b_k) is kept within. Its value is the sides of its polygon.
type shape int

const (
	square shape = 4
	circle shape = 16
)

// angle returns the direction of the shape's side or tangent that faces a point.
func (s shape) angle(a, b float64) float64 {
	if s == square {
		return math.Round(math.Atan2(b, a)/(math.Pi/2)) * math.Pi / 2
	}
	return math.Atan2(b, a)
}

// sizes returns, from the first harmonic, the radius of the least shape that holds it.
func (s shape) sizes(in *Instance, sequence []int) []float64 {
	sizes := make([]float64, in.Harmonics)
	for k := range sizes {
		a, b := in.coefficients(sequence, k+1)
		sin, cos := math.Sincos(s.angle(a, b))
		sizes[k] = a*cos + b*sin
	}
	return sizes
}

// along returns a_k cos θ + b_k sin θ as a sum over the pitches.
//
// As much flows into a place as out of it, so a pitch's term may be moved to the pitches
// that lead to its place. Doing that for one pitch at each place leaves out a third of the terms.
func (l *layers) along(k int, angle float64) model.Expr {
	sin, cos := math.Sincos(angle)
	moved, coefficients := map[place]float64{}, map[pitch]float64{}
	for _, p := range slices.Backward(l.pitches) {
		length := l.in.Lengths[p.Type-1]
		a, b := l.in.pitchCoefficients(k, p.Length, p.Start, length)
		term := a*cos + b*sin + moved[place{p.Length, p.Index + 1, p.Start + length}]
		if _, done := moved[p.place]; !done && p.Index > 0 {
			moved[p.place] = term
		}
		coefficients[p] = tidy(term-moved[p.place], l.in.Height)
	}
	return l.x.DotFunc(func(p pitch) float64 { return coefficients[p] })
}

// tidy drops the rounding noise in a sine that should be 0, which would only upset a solver.
func tidy(x, scale float64) float64 { return x * one(math.Abs(x) > 1e-12*scale) }

// harmonic gives a_k and b_k variables of their own, of at most some size. It returns
// a_k cos θ + b_k sin θ in those.
func (l *layers) harmonic(k int, most float64) func(angle float64) model.Expr {
	a, b := l.m.Continuous("a", -most, most, k), l.m.Continuous("b", -most, most, k)
	l.m.Add("cosine", model.EQ(a, l.along(k, 0)), k)
	l.m.Add("sine", model.EQ(b, l.along(k, math.Pi/2)), k)
	return func(angle float64) model.Expr {
		sin, cos := math.Sincos(angle)
		return a.Times(tidy(cos, 1)).PlusTerm(tidy(sin, 1), b)
	}
}

// addPolygon keeps a harmonic within a regular polygon about the circle of radius z.
func (l *layers) addPolygon(k int) {
	const sides = 12 // each is a row here, and more cost more than they prune
	along := l.harmonic(k, model.Inf)
	for side := range sides {
		l.m.Add("tangent", model.LE(along(2*math.Pi*float64(side)/float64(sides)), l.z), k, side)
	}
}

// confine is addPolygon for a fixed radius: four sides are bounds, and the others pair up.
func (l *layers) confine(k int, s shape, radius float64) {
	along, sides := l.harmonic(k, radius), int(s)
	for side := range sides / 2 {
		if 4*side%sides != 0 {
			l.m.Add("tangent", along(2*math.Pi*float64(side)/float64(sides)).Between(-radius, radius), k, side)
		}
	}
}

// loudest returns the loudest harmonics of a sequence that are over a radius, each
// along its own direction.
func (l *layers) loudest(sequence []int, s shape, radius float64) (sums []model.Expr) {
	// Each makes a dense row, which slows every later node.
	const most = 2
	amplitudes := s.sizes(l.in, sequence)
	for len(sums) < most && slices.Max(amplitudes) > radius {
		k := slices.Index(amplitudes, slices.Max(amplitudes)) + 1
		a, b := l.in.coefficients(sequence, k)
		sums, amplitudes[k-1] = append(sums, l.along(k, s.angle(a, b))), 0
	}
	return sums
}
