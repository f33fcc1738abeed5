package tire

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/tire/internal/halves"
	"github.com/milp/milp/formulations/tire/internal/ring"
	"github.com/milp/milp/internal/testenv"
)

func TestEachLengthsBoundHolds(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 3))
	for range 150 {
		in := New(1 + rng.IntN(14))
		in.Lengths, in.MinOcc = [][]int{{4, 5, 6}, {9, 10}, {7}, {20, 21, 23}, {2, 3}, {3, 7, 4}}[rng.IntN(6)], nil
		in.Groove, in.Harmonics = []float64{0.001, 0.1, 0.1, 0.3, 0.8}[rng.IntN(5)], max(in.N*(2+rng.IntN(6))/3, 1)
		lengths := in.spec().RingLengths()
		i := rng.IntN(len(lengths))
		bound := in.spec().LowerBounds(lengths)[i]
		in.Length = lengths[i]
		// An invalid bound would end the exact method early, so the search runs without it.
		optimum := math.Inf(1)
		halves.Search(t.Context(), in.spec(), ring.Sink{Threads: 1, Cutoff: func() float64 { return optimum }, Offer: func(types []byte) {
			noise, _ := in.Evaluate(solutionOf(types))
			optimum = min(optimum, noise)
		}})
		if bound = max(bound, in.spec().LowerBound()); bound > optimum+1e-9 {
			t.Fatalf("the bound %v is over the optimum %v\n%+v", bound, optimum, in)
		}
	}
}

func TestAStoppedRunHasABoundAndAStage(t *testing.T) {
	ways := []formulations.Options{{}, {Method: "exact"}, {Method: "anneal"}, {Method: "genetic"}}
	for _, f := range Problem().Formulations {
		ways = append(ways, formulations.Options{Formulation: f.Name, Solver: testenv.HiGHS(t)})
	}
	// No sequence of 60 pitches is known under 3.5.
	for _, o := range ways {
		ctx, stop := context.WithCancel(t.Context())
		o.OnProgress = func(now formulations.Progress) {
			if now.Stage != "" {
				stop()
			}
		}
		r, err := Problem().Solve(ctx, New(60), o)
		want := 0.55 * 3.5
		if o.Formulation == "linear" {
			want /= math.Sqrt2
		}
		if err != nil || ctx.Err() == nil || r.Bound == nil || *r.Bound < want || *r.Bound > 3.5 {
			t.Errorf("%s%s: got %+v, %v", o.Method, o.Formulation, r, err)
		}
		stop()
	}
}

func TestAHugeModelIsRefusedBeforeTheStart(t *testing.T) {
	o := formulations.Options{Solver: testenv.HiGHS(t), OnProgress: func(formulations.Progress) { t.Error("the search began") }}
	in := New(1000)
	in.Harmonics = 5000
	if _, err := Solve(t.Context(), in, o); err == nil || !strings.Contains(err.Error(), "too large") {
		t.Errorf("got %v", err)
	}
}

func TestRatiosWithAFineCommonUnit(t *testing.T) {
	in := New(6)
	in.Lengths = []int{5000, 6001, 7000}
	r, err := Solve(t.Context(), in, formulations.Options{Solver: testenv.HiGHS(t)})
	if err != nil || r.Status != backends.Optimal || math.Abs(*r.Objective-12.26504) > 1e-5 {
		t.Errorf("got %+v, %v", r, err)
	}
}
