package certificate

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/milp/milp/model"
)

func rat(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

func addProduct(total, x, y *big.Rat) { total.Add(total, new(big.Rat).Mul(x, y)) }

// awkward returns a number of either sign, with all its digits, and within a range of powers of two.
func awkward(rng *rand.Rand, least, most int) float64 {
	return math.Ldexp(rng.NormFloat64(), least+rng.IntN(most-least+1))
}

func TestSumEnclosesTheExactSum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 3000 {
		powers := [][2]int{{-3, 3}, {-60, 60}, {-560, -500}}[trial%3]
		var s sum
		exact := new(big.Rat)
		add := func(x, y float64) {
			s.add(x, y)
			addProduct(exact, rat(x), rat(y))
		}
		for range 1 + rng.IntN(8) {
			add(awkward(rng, powers[0], powers[1]), awkward(rng, powers[0], powers[1]))
		}
		for range rng.IntN(3) {
			add(s.value(), -1) // which leaves only the rounding errors
		}
		off := new(big.Rat).Sub(exact, rat(s.value()))
		if off.Abs(off).Cmp(rat(s.radius())) > 0 || rat(s.upper()).Cmp(exact) < 0 {
			t.Fatalf("trial %d: %+v does not hold %v", trial, s, exact)
		}
		if s.err > 0x1p-95*s.size+0x1p-790 {
			t.Fatalf("trial %d: %+v is looser than it need be", trial, s)
		}
	}
}

func TestSumOfZerosIsExact(t *testing.T) {
	var s sum
	s.add(0, 3)
	s.add(3, 0)
	if s != (sum{}) {
		t.Errorf("%+v", s)
	}
}

// exactStep is a step's sum of rows in rationals: Σ g[j] × x[j] ≥ β.
type exactStep struct {
	g    []*big.Rat
	beta *big.Rat
}

func sumExactly(box *Box, step Step) exactStep {
	e := exactStep{beta: new(big.Rat)}
	for range box.lower {
		e.g = append(e.g, new(big.Rat))
	}
	for _, y := range step {
		row, _ := box.Row(y.Row)
		side := row.Upper
		if y.Value > 0 {
			side = row.Lower
		}
		addProduct(e.beta, rat(y.Value), rat(side))
		for k, j := range row.Index {
			addProduct(e.g[j], rat(y.Value), rat(row.Value[k]))
		}
	}
	return e
}

// shortfall returns β less the most that the variables other than one can give.
func (e exactStep) shortfall(lower, upper []float64, except int) *big.Rat {
	most := new(big.Rat)
	for j, g := range e.g {
		switch {
		case j == except:
		case g.Sign() > 0:
			addProduct(most, g, rat(upper[j]))
		default:
			addProduct(most, g, rat(lower[j]))
		}
	}
	return most.Sub(e.beta, most)
}

// randomStep returns a model with awkward numbers, and a step whose rows nearly cancel.
func randomStep(rng *rand.Rand) (*model.Model, Step) {
	m := model.New("awkward")
	var first, second model.Expr
	ratio := math.Abs(awkward(rng, -2, 2))
	for j := range 3 {
		lower := awkward(rng, -4, 8)
		x := m.Continuous("x", lower, lower+math.Abs(awkward(rng, -4, 8)), j)
		coefficient := awkward(rng, -8, 8)
		first = first.PlusTerm(coefficient, x)
		second = second.PlusTerm(coefficient*ratio+float64(rng.IntN(2))*awkward(rng, -50, 4), x)
	}
	side := awkward(rng, -4, 8)
	m.Add("first", first.GE(side))
	m.Add("second", second.LE(side*ratio+awkward(rng, -50, 4)))
	return m, Step{{0, ratio}, {1, -1}}[:1+rng.IntN(2)]
}

func TestStepsAgreeWithRationals(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	emptied, narrowed := 0, 0
	for trial := range 4000 {
		m, step := randomStep(rng)
		box := NewBox(m.Arrays())
		lower, upper := NewBox(m.Arrays()).Bounds()
		exact := sumExactly(box, step)
		if _, err := box.Apply(step); err != nil {
			t.Fatal(err)
		}
		if empty := exact.shortfall(lower, upper, -1).Sign() > 0; empty != box.Empty() {
			t.Fatalf("trial %d: the box is empty: %v; it should be: %v", trial, box.Empty(), empty)
		}
		if box.Empty() {
			emptied++
			continue
		}
		for j, g := range exact.g {
			if g.Sign() == 0 {
				continue
			}
			// Times the sign of g, the bound is a lower one.
			sign, before, after := 1.0, lower[j], box.lower[j]
			if g.Sign() < 0 {
				sign, before, after = -1, -upper[j], -box.upper[j]
			}
			limit := exact.shortfall(lower, upper, j)
			limit.Quo(limit, g).Mul(limit, rat(sign))
			nearest, _ := limit.Float64()
			if after > before && rat(after).Cmp(limit) > 0 || after < nearest-1e-9*math.Abs(nearest) {
				t.Fatalf("trial %d: variable %d got the bound %v, and the exact one is %v", trial, j, after, nearest)
			}
			if after > before {
				narrowed++
			}
		}
	}
	if emptied < 100 || narrowed < 100 {
		t.Errorf("only %d boxes were emptied, and %d bounds narrowed", emptied, narrowed)
	}
}
