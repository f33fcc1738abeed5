package spheres

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/spheres/internal/pack"
	"github.com/milp/milp/internal/parallel"
	"github.com/milp/milp/model"
)

const (
	widestTrust    = 0.1
	narrowestTrust = 1e-9
	// A cube's corner is √3 from its centre.
	reach = 1.74
)

// step is the paper's (1) and (2), linearised about a packing. Its variables count
// in units of the trust region, so that a solver's tolerance shrinks with it.
type step struct {
	m             *model.Model
	from          Solution
	trust, radius float64
	move          [][]model.Var
	growth        model.Var
}

func newStep(from Solution, radius, trust float64) *step {
	m := model.New("spheres_step")
	s := &step{m: m, from: from, trust: trust, radius: radius}
	s.move = m.Vars2("move", model.Continuous, -1, 1, len(from.Centers), 3)
	s.growth = m.Continuous("growth", -reach, reach)
	m.Minimize(s.growth)
	// A distance is at least its projection, so these rows keep the spheres apart.
	for _, pair := range pack.NearPairs(slices.Concat(from.Centers...), 2+2*reach*trust) {
		i, j := int(pair[0]), int(pair[1])
		a, b := from.Centers[i], from.Centers[j]
		apart := []float64{a[0] - b[0], a[1] - b[1], a[2] - b[2]}
		along := model.Dot(apart, s.move[i]).Minus(model.Dot(apart, s.move[j])).Times(1 / length(apart))
		m.Add("apart", along.GE((2-length(apart))/trust), i, j)
	}
	for i, c := range from.Centers {
		if room := radius - 1 - length(c); room <= 2*reach*trust && length(c) > 0 {
			m.Add("inside", model.Dot(c, s.move[i]).Times(1/length(c)).Minus(s.growth).LE(room/trust), i)
		}
	}
	return s
}

// decode moves the spheres, and rescales them so that they just touch.
func (s *step) decode(point model.Point) (Solution, error) {
	centers := slices.Concat(s.from.Centers...)
	for k := range centers {
		centers[k] += s.trust * point.Value(s.move[k/3][k%3])
	}
	centers = pack.Separate(centers)
	if centers == nil {
		return Solution{}, errors.New("two spheres have one centre")
	}
	return solutionOf(centers), nil
}

// buildStep returns the first step from the greedy packing, with the radius as its objective.
func buildStep(ctx context.Context, in *Instance) (*formulations.Program[Solution], error) {
	from := solutionOf(pack.Greedy(ctx, in.N, parallel.Random(0, 0)))
	radius, err := in.Evaluate(from)
	if err != nil {
		return nil, err
	}
	s := newStep(from, radius, widestTrust)
	s.m.Minimize(s.growth.Times(s.trust).PlusConst(radius))
	return &formulations.Program[Solution]{Model: s.m, Decode: s.decode}, ctx.Err()
}

// slp takes steps while they gain, in a trust region that follows how well each
// step's gain was foretold.
func slp(ctx context.Context, in *Instance, r *run) error {
	if best, _ := r.Best(); best == nil {
		r.As("greedy").Offer(solutionOf(pack.Greedy(ctx, in.N, parallel.Random(r.Options.Seed, 0))))
	}
	const mostSteps = 2000
	for trust, steps := widestTrust, 0; trust >= narrowestTrust && steps < mostSteps && ctx.Err() == nil; steps++ {
		from, radius := r.Best()
		s := newStep(*from, radius, trust)
		res, err := backends.Solve(ctx, r.Options.Solver, s.m, r.SolverOptions()...)
		if err != nil && !errors.Is(err, backends.ErrNumerical) {
			return err
		}
		r.Count("steps", 1)
		r.Stage(fmt.Sprintf("step %d, in a trust region of %.1g", steps+1, trust))
		agreement := 0.0
		if err == nil && res.HasSolution() {
			r.Account(res)
			if next, err := s.decode(res.Point); err == nil && r.Offer(next) && -res.Objective*trust > 1e-14 {
				_, now := r.Best()
				agreement = (radius - now) / (-res.Objective * trust)
			}
		}
		if agreement < 0.25 {
			trust /= 3
		} else if agreement > 0.75 {
			trust = min(1.5*trust, widestTrust)
		}
	}
	return nil
}
