package tire

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/internal/tuning"
	"github.com/milp/milp/internal/parallel"
	"github.com/milp/milp/model"
)

// sweep has the solver find every ring that might beat the cutoff. Each is evaluated
// and cut off, so that the proof is a model with no point left. With z fixed at the
// cutoff, a polygon needs a third of the rows.
type sweep struct {
	// in is the instance at the model's height, and scale turns its noise into the run's.
	in    *Instance
	scale float64
	run   *run
	plan

	mu sync.Mutex
	// met holds, by length, the rings that have been evaluated, in each of their rotations.
	met map[int]map[string][]int
}

// plan says what a sweep looks for.
type plan struct {
	// linear says that the objective depends on where a ring begins.
	linear bool
	// Each harmonic is to be within a shape whose radius is stretch times the cutoff.
	shape   shape
	stretch float64
	// loud is how many harmonics have rows from the start.
	loud int
}

func newSweep(ctx context.Context, in *Instance, scale float64, r *run, p plan) *sweep {
	s := &sweep{in: in, scale: scale, run: r, plan: p, met: map[int]map[string][]int{}}
	if best, _ := r.Best(); best != nil {
		s.meet(ctx, r.As("start"), best.Sequence)
	}
	return s
}

func (s *sweep) radius() float64 { return s.stretch*s.run.Cutoff()/s.scale + noiseTolerance }

// meet evaluates a ring, and returns its rotations. A stop may leave some out.
func (s *sweep) meet(ctx context.Context, r *run, sequence []int) (rotations [][]int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	length := s.in.lengthOf(sequence)
	if s.met[length] == nil {
		s.met[length] = map[string][]int{}
	}
	for j := 0; j < len(sequence) && (j == 0 || !s.linear || ctx.Err() == nil); j++ {
		rotation := slices.Concat(sequence[j:], sequence[:j])
		key := fmt.Sprint(rotation)
		if s.met[length][key] == nil && (s.linear || j == 0) {
			r.Offer(Solution{rotation})
		}
		s.met[length][key], rotations = rotation, append(rotations, rotation)
	}
	return rotations
}

// solve sweeps one length. It starts again whenever the cutoff has fallen by much.
func (s *sweep) solve(ctx context.Context, r *run, length int, onBound func(float64)) error {
	for {
		radius := s.radius()
		stale := func() bool { return s.radius() < 0.95*radius }
		solving, stop := context.WithCancel(ctx)
		program, ok := parallel.Await(ctx, func() *formulations.Program[Solution] {
			return s.build(ctx, r, length, radius, func() {
				if stale() {
					stop()
				}
			})
		})
		var err error
		if ok {
			err = r.SolveProgram(solving, program, onBound)
		}
		stopped := solving.Err() != nil
		if stop(); err != nil || !stopped || ctx.Err() != nil {
			return err
		}
	}
}

func (s *sweep) build(ctx context.Context, r *run, length int, radius float64, onRing func()) *formulations.Program[Solution] {
	l := newLayers(s.in, []int{length}, s.shape == circle)
	l.m.Minimize(model.Const(0))
	for _, k := range l.spec.ByLoudness()[:min(s.loud, s.in.Harmonics)] {
		if !math.IsInf(radius, 1) {
			l.confine(k, s.shape, radius)
		}
	}
	s.mu.Lock()
	met := maps.Clone(s.met[length])
	s.mu.Unlock()
	for i, key := range slices.Sorted(maps.Keys(met)) {
		// The polygon's corners stand out of the circle.
		if rows := l.exclude(met[key]); len(rows) > 0 && slices.Max(s.shape.sizes(s.in, met[key])) < 1.05*radius {
			l.m.Add("met", rows[0], i)
		}
	}
	program := &formulations.Program[Solution]{Model: l.m, Decode: l.decode, Scale: s.scale, Tuning: tuning.Enumeration}
	program.Lazy.Integer = func(point model.Point) (cuts []model.Constraint) {
		found, _ := l.decode(point) // a whole point is a ring
		for _, rotation := range s.meet(ctx, r, found.Sequence) {
			cuts = append(cuts, l.exclude(rotation)...)
		}
		onRing()
		// A tangent that only just cuts the ring off would cut off little else.
		radius := s.radius()
		for _, e := range l.loudest(found.Sequence, s.shape, 1.02*radius) {
			cuts = append(cuts, e.LE(radius))
		}
		return cuts
	}
	return program
}
