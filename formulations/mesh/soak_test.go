package mesh_test

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/milp/milp/formulations/internal/soak"
	"github.com/milp/milp/formulations/mesh"
)

func TestSoak(t *testing.T) {
	soak.Plan[*mesh.Instance, mesh.Solution]{
		Problem: mesh.Problem(), Methods: []string{"auto"}, Partial: map[string]bool{"relaxed": true, "border": true}, Quick: 8,
		Draw: func(rng *rand.Rand) (*mesh.Instance, float64) {
			in := hardInstance(rng)
			return in, largestRegion(in)
		},
	}.Run(t)
}

// hardInstance has ratios at the threshold or a hair from it, and weights far apart.
func hardInstance(rng *rand.Rand) *mesh.Instance {
	pick := func(values ...float64) float64 { return values[rng.IntN(len(values))] }
	tidy := func(x float64, digits int) float64 {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
		return x
	}
	hair := func() float64 { return pick(0, 0, 1, -1, -1) * math.Pow(10, -float64(4+rng.IntN(6))) }
	handicaps := []func() (float64, float64){
		func() (float64, float64) { return pick(1, 1, 1, 1, 0.9, 0), pick(1, 1, 1, 0.9, 0.999999) },
		func() (float64, float64) { return 1 + hair(), 1 + hair() },
		func() (float64, float64) { return pick(1, 1, 0.9, 1.1) + hair(), pick(1, 1, 0.9, 1.1) },
		func() (float64, float64) { h := pick(0, 0.1, 0.3, 0.7, 1, 1.9, 2); return h, 2 - h + hair() },
		func() (float64, float64) { return pick(0, 0.05, 0.3, 1, 2, 4), pick(0, 0.1, 0.2, 1, 1, 2) },
	}[rng.IntN(5)]
	weight := []func() float64{
		func() float64 { return pick(1, 1, 1, 1, 1, 1e4, 1e-4, 50, 5e-4, 8000, 0) },
		func() float64 { return tidy(math.Pow(10, 8*rng.Float64()-4), 3) },
		func() float64 { return pick(1e-4, 1e4) },
		func() float64 { return pick(1, 1, 1, 1, 1, 1, 0.5, 0) },
	}[rng.IntN(4)]
	in, rows, same := &mesh.Instance{Threshold: 2, Alpha: 0.49}, 1+rng.IntN(3), rng.IntN(6) == 0
	columns := 2 + rng.IntN(10/rows-1)
	for range rows {
		var ha, ca, hp, cp []float64
		for j := range columns {
			slope, altitude := handicaps()
			hp, ha, cp, ca = append(hp, tidy(slope, 12)), append(ha, tidy(altitude, 12)), append(cp, weight()), append(ca, weight())
			if same {
				ca[j] = cp[j]
			}
		}
		in.Ha, in.Ca, in.Hp, in.Cp = append(in.Ha, ha), append(in.Ca, ca), append(in.Hp, hp), append(in.Cp, cp)
	}
	return in
}

func largestRegion(in *mesh.Instance) float64 {
	best, columns := math.Inf(-1), len(in.Ha[0])
	for mask := uint(1)<<(len(in.Ha)*columns) - 1; mask > 0; mask-- {
		if float64(bits.OnesCount(mask)) <= best {
			continue
		}
		var s mesh.Solution
		for rest := mask; rest > 0; rest &= rest - 1 {
			v := bits.TrailingZeros(rest)
			s.Cells = append(s.Cells, []int{v / columns, v % columns})
		}
		if size, err := in.Evaluate(s); err == nil {
			best = size
		}
	}
	return best
}
