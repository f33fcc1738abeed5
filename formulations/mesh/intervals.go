package mesh

import (
	"cmp"
	"math"
	"math/big"

	"github.com/milp/milp/formulations/mesh/internal/grid"
	"github.com/milp/milp/model"
)

type interval struct{ lower, upper float64 }

func (i interval) width() float64 { return i.upper - i.lower }

// confine raises the lower end to x if sign is 1, and otherwise lowers the upper end.
func (i *interval) confine(sign, x float64) {
	x = math.Nextafter(x, -sign*math.MaxFloat64)
	if sign > 0 {
		i.lower = min(max(i.lower, x), i.upper)
	} else {
		i.upper = max(min(i.upper, x), i.lower)
	}
}

// box confines the three quantities whose products make the ratio nonlinear.
type box [3]interval

// The sides of a box: the region's two weights, and the part of the threshold
// that the slope has to reach. The altitude has to reach the rest.
const (
	slopeWeight = iota
	altitudeWeight
	slopeShare
)

func wholeBox(g *grid.Grid) (b box) {
	for v, cell := range g.Cells {
		for k, weight := range cell.C {
			b[k].upper += weight
			if v == 0 || weight < b[k].lower {
				b[k].lower = weight
			}
		}
	}
	b[slopeShare].lower, b[slopeShare].upper = g.ShareRange()
	return b
}

// admits reports whether a cell is light enough to be in a region of the box.
func (b *box) admits(c grid.Cell) bool {
	const rounding = 1 + 1e-12
	return c.C[0] <= b[slopeWeight].upper*rounding && c.C[1] <= b[altitudeWeight].upper*rounding
}

// heaviest returns the greatest weight k of a cell that the box admits.
func (b *box) heaviest(g *grid.Grid, k int) (weight float64) {
	for _, cell := range g.Cells {
		if b.admits(cell) {
			weight = max(weight, cell.C[k])
		}
	}
	return cmp.Or(weight, 1)
}

// against returns where to split the box so that its rows keep out a region that
// misses the threshold. The side is -1 if the miss is too narrow for any row to see.
func (b *box) against(g *grid.Grid, region []int) (side int, at float64) {
	weights, lightest := g.Weights(region), math.Inf(1)
	for k, weight := range weights {
		// Beside much heavier cells, the region's own are rounded away.
		heaviest := b.heaviest(g, k)
		if at := math.Sqrt(weight * heaviest); weight < heaviest/256 && at > 2*b[k].lower {
			return k, at
		}
		lightest = min(lightest, weight/heaviest/float64(len(region)))
	}
	slope, altitude := g.Means(region)
	share := b[slopeShare]
	visible := 8 * resolution * max(g.TypicalDeficit, share.width()) / lightest
	if miss := g.Threshold - slope - altitude; miss < visible || share.width() < miss/2 {
		return -1, 0
	}
	return slopeShare, min(max((slope+g.Threshold-altitude)/2, share.lower+share.width()/8), share.upper-share.width()/8)
}

// side is a side of a box in a model: origin + unit × expr.
type side struct {
	expr         model.Expr
	origin, unit float64
}

// addIntervalRatio relaxes the ratio within a box, and returns the box's sides.
//
// A region is valid when some share ρ has Σ Hp·Cp·x ≥ ρ·Σ Cp·x and
// Σ Ha·Ca·x ≥ (threshold - ρ)·Σ Ca·x. Each product is replaced by its two McCormick
// underestimates. With ρ alone confined to [s, t], they come to Σ (Hp - s)·Cp·x ≥ 0
// and Σ (Ha - threshold + t)·Ca·x ≥ 0; confining the weights too makes the error
// shrink with the square of the box.
func (s *selection) addIntervalRatio(b box) (sides []side) {
	for v, cell := range s.g.Cells {
		if !b.admits(cell) {
			s.m.SetBounds(s.x[v], 0, 0)
		}
	}
	// The share's variable runs from 0 to 1, however narrow the box.
	one, along := model.Const(1), model.AsExpr(s.m.Continuous("share", 0, 1))
	share := b[slopeShare]
	needs := [...]interval{share, {s.g.Threshold - share.upper, s.g.Threshold - share.lower}}
	for k, along := range [...]model.Expr{along, one.Minus(along)} {
		weight := func(c grid.Cell) float64 {
			if !b.admits(c) {
				return 0
			}
			return c.C[k]
		}
		surplus := func(need float64) func(grid.Cell) float64 {
			return func(c grid.Cell) float64 {
				// This covers the distance from decimals to floats, and the rounding of both.
				doubt := 0x1p-50 * (math.Abs(c.H[k]) + math.Abs(need) + math.Abs(s.g.Threshold))
				return (c.H[k] - need + doubt) * weight(c)
			}
		}
		s.m.Add("heavy_enough", s.loosened(func(c grid.Cell) float64 { return min(weight(c), b[k].lower) }, -b[k].lower, one), k)
		s.m.Add("light_enough", s.loosened(func(c grid.Cell) float64 { return -weight(c) }, b[k].upper, one), k)
		s.m.Add("mean", s.loosened(surplus(needs[k].lower), -share.width()*b[k].lower, along), k, 0)
		s.m.Add("mean", s.loosened(surplus(needs[k].upper), share.width()*b[k].upper, one.Minus(along)), k, 1)
		unit := b.heaviest(s.g, k)
		sides = append(sides, side{s.weighted(s.x, func(c grid.Cell) float64 { return weight(c) / unit }), 0, unit})
	}
	return append(sides, side{along, share.lower, share.width()})
}

// proportional reports whether Ca is a multiple of Cp.
func (in *Instance) proportional(g *grid.Grid) bool {
	var first *big.Rat
	for _, c := range g.Cells {
		quotient := new(big.Rat).Quo(decimal(in.Ca[c.Row][c.Column]), decimal(in.Cp[c.Row][c.Column]))
		first = cmp.Or(first, quotient)
		if first.Cmp(quotient) != 0 {
			return false
		}
	}
	return true
}

// addLinearRatio is the ratio where the weights are proportional: Σ (Hp + Ha - threshold)·Cp·x ≥ 0.
func (s *selection) addLinearRatio() {
	threshold := decimal(s.g.Threshold)
	s.m.Add("mean", s.loosened(func(c grid.Cell) float64 {
		sum := new(big.Rat).Add(decimal(c.H[0]), decimal(c.H[1]))
		surplus, _ := sum.Sub(sum, threshold).Float64()
		return surplus * c.C[0]
	}, 0, model.Const(1)))
}

// resolution is the least coefficient of a loosened row, against its greatest.
const resolution = 0x1p-16

// loosened returns Σ f(cell)·x + extra·t ≥ 0, for a t from 0 to 1, in a form on which
// a solver cannot go wrong. Every coefficient is rounded up to a whole number of
// steps, each far above the solver's tolerance, and half a step is added. So what
// satisfies the true row has room to spare in this one.
func (s *selection) loosened(f func(grid.Cell) float64, extra float64, t model.Expr) model.Constraint {
	coefficients, gain := make([]float64, len(s.x)), max(extra, 0)
	for v, cell := range s.g.Cells {
		coefficients[v] = f(cell)
		gain += max(coefficients[v], 0)
	}
	// A cell that costs more than all the others gain is ruled out at any price.
	floor := -2 * gain
	largest := math.Abs(max(extra, 16*floor))
	for v, c := range coefficients {
		coefficients[v] = max(c, floor)
		if gain == 0 && c < 0 {
			coefficients[v] = -1
		}
		largest = max(largest, math.Abs(coefficients[v]))
	}
	const step = 0x1p-10
	_, exponent := math.Frexp(largest)
	round := func(c float64) float64 { return math.Ceil(math.Ldexp(c, -exponent)/resolution) * step }
	row := t.Times(round(max(extra, 16*floor)))
	for v, c := range coefficients {
		c = round(c)
		if c != 0 {
			row = row.PlusTerm(c, s.x[v])
		}
	}
	return row.GE(-step / 2)
}
