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

// sweep has the solver find every ring that might beat a level. Each is evaluated
// and cut off, so that the proof is a model with no point left. With z fixed at the
// level, a polygon needs a third of the rows.
type sweep struct {
	plan
	run *run
	// bySolver keeps the sweep from the prover's own search.
	bySolver bool

	mu sync.Mutex
	// met holds, by length, the rings that have been evaluated, in each of their rotations.
	met map[int]map[string][]int
}

// plan says what a sweep looks for.
type plan struct {
	// in is the instance at the model's height, and scale turns its noise into the run's.
	in    *Instance
	scale float64
	// linear says that the objective depends on where a ring begins.
	linear bool
	// Each harmonic is to be within a shape whose radius is stretch times the level.
	shape   shape
	stretch float64
	// loud is how many harmonics have rows from the start.
	loud int
}

// planFor returns the plan that keeps amplitudes within the level.
func planFor(in *Instance) plan {
	scaled := *in
	scaled.Height = modelHeight
	return plan{in: &scaled, scale: in.Height / modelHeight, shape: circle, stretch: 1, loud: loudHarmonics(in)}
}

func (p plan) radius(level float64) float64 { return p.stretch*level/p.scale + noiseTolerance }

// piece returns the model of the rings of one length that might beat a level.
func (p plan) piece(length int, level float64) (*layers, *formulations.Program[Solution]) {
	l := newLayers(p.in, []int{length}, p.shape == circle)
	l.m.Minimize(model.Const(0))
	for _, k := range l.spec.ByLoudness()[:min(p.loud, p.in.Harmonics)] {
		if !math.IsInf(level, 1) {
			l.confine(k, p.shape, p.radius(level))
		}
	}
	return l, &formulations.Program[Solution]{
		Model: l.m, Decode: l.decode, Scale: p.scale, Piece: &formulations.Piece{Name: pieceName(length), Cutoff: level},
	}
}

func newSweep(ctx context.Context, r *run, p plan) *sweep {
	s := &sweep{plan: p, run: r, met: map[int]map[string][]int{}}
	if best, _ := r.Best(); best != nil {
		s.meet(ctx, r.As("start"), best.Sequence)
	}
	return s
}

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
		level := s.run.Cutoff()
		solving, stop := context.WithCancel(ctx)
		stopIfStale := func() {
			if s.radius(s.run.Cutoff()) < 0.95*s.radius(level) {
				stop()
			}
		}
		program, ok := parallel.Await(ctx, func() *formulations.Program[Solution] {
			return s.build(ctx, r, length, level, stopIfStale)
		})
		var err error
		if ok {
			err = r.SolveProgram(solving, program, onBound)
		}
		stopped := solving.Err() != nil
		stop()
		if err != nil || !stopped || ctx.Err() != nil {
			return err
		}
	}
}

func (s *sweep) build(ctx context.Context, r *run, length int, level float64, onRing func()) *formulations.Program[Solution] {
	l, program := s.piece(length, level)
	program.Tuning = tuning.Prover
	if s.bySolver || !tuning.ProverServes(r.Options) {
		program.Tuning = tuning.Enumeration
		if !r.Options.KeepCertificate {
			s.excludeMet(l, length, s.radius(level))
		}
	}
	program.Lazy.Integer = func(point model.Point) (cuts []model.Constraint) {
		found, _ := l.decode(point) // a whole point is a ring
		for _, rotation := range s.meet(ctx, r, found.Sequence) {
			cuts = append(cuts, l.exclude(rotation)...)
		}
		onRing()
		// A tangent that only just cuts the ring off would cut off little else.
		radius := s.radius(s.run.Cutoff())
		for _, e := range l.loudest(found.Sequence, s.shape, 1.02*radius) {
			cuts = append(cuts, e.LE(radius))
		}
		return cuts
	}
	return program
}

// excludeMet adds rows against the rings that are known, each of which would make a solver
// start again.
func (s *sweep) excludeMet(l *layers, length int, radius float64) {
	s.mu.Lock()
	met := maps.Clone(s.met[length])
	s.mu.Unlock()
	for i, key := range slices.Sorted(maps.Keys(met)) {
		rows := l.exclude(met[key])
		// The polygon's corners stand out of the circle.
		if len(rows) > 0 && slices.Max(s.shape.sizes(s.in, met[key])) < 1.05*radius {
			l.m.Add("met", rows[0], i)
		}
	}
}
