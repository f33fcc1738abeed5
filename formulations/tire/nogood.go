package tire

import (
	"context"
	"fmt"
	"slices"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/internal/tuning"
	"github.com/milp/milp/internal/parallel"
	"github.com/milp/milp/model"
)

// symmetry is one of the paper's two ways to deal with rotations.
type symmetry int

const (
	firstPitch symmetry = iota
	allRotations
)

// nogood is the paper's branch and cut. Program P bounds the noise from below, so
// every sequence that it admits under the best noise (20) is evaluated and then
// excluded (21), until none is left.
func nogood(name string, sym symmetry, summary string) formulations.Formulation[*Instance, Solution] {
	f := formulations.Formulation[*Instance, Solution]{Name: name, Summary: summary, Lazy: true}
	build := func(in *Instance, lengths []int) (*rings, *formulations.Program[Solution]) {
		r := programP(in, lengths)
		if sym == firstPitch {
			r.fixFirstPitch()
		}
		return r, &formulations.Program[Solution]{Model: r.m, Decode: r.decode}
	}
	return byLength(f, func(in *Instance, lengths []int) *formulations.Program[Solution] {
		r, program := build(in, lengths)
		// With no run to remember a sequence, the model has to: z ≥ its noise.
		program.Lazy.Integer = func(point model.Point) []model.Constraint {
			p, sequence := r.chosen(point)
			noise := slices.Max(in.amplitudes(sequence, in.Harmonics))
			if noise <= point.Value(r.z)+noiseTolerance {
				return nil
			}
			return []model.Constraint{model.GE(r.z, p.matches(sequence).PlusConst(float64(1-in.N)).Times(noise))}
		}
		return program
	}, func(_ context.Context, unscaled *Instance, whole *run) lengthSolver {
		atModelHeight := planFor(unscaled)
		in, scale := atModelHeight.in, atModelHeight.scale
		inTree, rotations := tuning.TakesCuts(whole.Options.Solver), in.N
		if sym == firstPitch {
			rotations = 1
		}
		return func(ctx context.Context, solving *run, length int, onBound func(float64)) error {
			program, ok := parallel.Await(ctx, func() *formulations.Program[Solution] {
				r, program := build(in, []int{length})
				pool := &pool{in: in, sym: sym, seen: map[string]bool{}}
				program.Scale, program.Tuning = scale, tuning.Enumeration
				program.Lazy.Integer = func(point model.Point) (cuts []model.Constraint) {
					p, sequence := r.chosen(point)
					met := [][]int{sequence}
					solving.Offer(Solution{sequence})
					if !inTree {
						met = pool.around(ctx, sequence, solving, scale)
					}
					for _, s := range met {
						cuts = append(cuts, p.excludeRotations(s, rotations)...)
					}
					return cuts
				}
				return program
			})
			if !ok {
				return nil
			}
			return solving.SolveProgram(ctx, program, onBound)
		}
	})
}

// pool is for a solver that starts again to take a cut. It stands in for CPLEX's
// callback, which meets many sequences in one tree where a round meets a few.
type pool struct {
	in   *Instance
	sym  symmetry
	seen map[string]bool
}

// around offers and returns a sequence, and others that program P admits under the
// cutoff and that exchanges of two pitches lead to. Scale turns the model's noise
// into the run's.
func (p *pool) around(ctx context.Context, sequence []int, r *run, scale float64) [][]int {
	// mostTerms bounds the work, in pitches times harmonics.
	const mostTerms = 1_000_000
	found, tries := [][]int{sequence}, 0
	for k := 0; k < len(found); k++ {
		if k > 0 && ctx.Err() != nil {
			return found[:k]
		}
		r.Offer(Solution{found[k]})
		p.seen[fmt.Sprint(found[k])] = true
		for i := int(one(p.sym == firstPitch)); i < len(sequence); i++ {
			for j := i + 1; j < len(sequence) && tries*len(sequence)*p.in.Harmonics < mostTerms; j++ {
				next := slices.Clone(found[k])
				next[i], next[j] = next[j], next[i]
				if key := fmt.Sprint(next); !p.seen[key] {
					p.seen[key], tries = true, tries+1
					if noise, err := p.in.linearNoise(Solution{next}); err == nil && noise*scale < r.Cutoff() {
						found = append(found, next)
					}
				}
			}
		}
	}
	return found
}

// fixFirstPitch adds (22), for the first type that has to occur. If none has to,
// no type can be put first.
func (r *rings) fixFirstPitch() {
	for _, p := range r.paths {
		if t := slices.IndexFunc(p.spec.MinOcc, func(least int) bool { return least > 0 }); t >= 0 {
			first := p.sum(func(u, i int) float64 { return one(u == t && i == 0) })
			r.m.Add("first_type", model.EQ(first, p.chosen), p.length)
		}
	}
}

// matches counts the pitches that are where the sequence has them.
func (p *path) matches(sequence []int) model.Expr {
	var e model.Expr
	at := 0
	for _, t := range sequence {
		e, at = e.Plus(p.x[t-1][at]), at+p.spec.Lengths[t-1]
	}
	return e
}

// excludeRotations returns (21) for the first count rotations of a sequence.
func (p *path) excludeRotations(sequence []int, count int) []model.Constraint {
	cuts := make([]model.Constraint, count)
	for j := range cuts {
		cuts[j] = p.matches(slices.Concat(sequence[j:], sequence[:j])).LE(float64(len(sequence) - 1))
	}
	return cuts
}
