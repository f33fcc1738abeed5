package halves

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/milp/milp/formulations/tire/internal/ring"
)

func TestTheTreeFindsExactlyTheNearPairs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	cloud := func(count int) []point {
		points := make([]point, count)
		for i := range points {
			for d := range points[i] {
				points[i][d] = int16(rng.IntN(2*maxCoordinate+1) - maxCoordinate)
			}
		}
		return points
	}
	const limit = 24000 * 24000
	stored, targets := cloud(700), cloud(300)
	var want [][2]int
	for i, a := range targets {
	pairs:
		for j, b := range stored {
			for d := range dimensions {
				if x, y := int(a[2*d])-int(b[2*d]), int(a[2*d+1])-int(b[2*d+1]); x*x+y*y >= limit {
					continue pairs
				}
			}
			want = append(want, [2]int{i, j})
		}
	}
	boxes, points := nearBoxes, nearPoints
	defer func() { nearBoxes, nearPoints = boxes, points }()
	for _, kernels := range []string{"native", "portable"} {
		var got [][2]int
		newTree(t.Context(), stored).query(t.Context(), targets, func() int32 { return limit }, func(i, j int) { got = append(got, [2]int{i, j}) })
		if slices.SortFunc(got, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }); len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("%s: got %d pairs, want %d", kernels, len(got), len(want))
		}
		nearBoxes, nearPoints = nearBoxesPortable, nearPointsPortable
	}
}

// Lots of five stand in for the memory cap.
func TestEveryRingIsMetInSomeRotation(t *testing.T) {
	for n, necklaces := range map[int]int{1: 3, 2: 6, 7: 315, 8: 834} {
		s := &ring.Spec{
			N: n, Lengths: []int{4, 5, 7}, Groove: 0.1, Height: 1, Harmonics: n,
			MinOcc: make([]int, 3), MaxOcc: []int{n, n, n}, MaxRun: []int{n, n, n}, Clash: slices.Repeat([][]bool{make([]bool, 3)}, 3),
		}
		met := map[string]bool{}
		search(t.Context(), s, ring.Sink{Threads: 1, Cutoff: func() float64 { return math.Inf(1) }, Offer: func(types []byte) {
			least := string(types)
			for j := range types {
				least = min(least, string(types[j:])+string(types[:j]))
			}
			met[least] = true
		}}, 5)
		if len(met) != necklaces {
			t.Errorf("N = %d: met %d rings of %d", n, len(met), necklaces)
		}
	}
}
