package tire

import (
	"errors"
	"math"
	"slices"

	"github.com/milp/milp/formulations/internal/limit"
	"github.com/milp/milp/formulations/tire/internal/ring"
	"github.com/milp/milp/model"
)

// place is a position at which the pitch of an index can start, on a ring of a length.
type place struct{ Length, Index, Start int }

// pitch is a pitch of a type, from 1, at a place.
type pitch struct {
	place
	Type int
}

// layers lays pitches round a ring as program P does, but knows each one's index.
// So a solver can branch on whether pitch j starts by position i. That halves the
// rings and settles the phases of the loud harmonics, where fixing one of P's
// binaries to 0 changes next to nothing.
type layers struct {
	in   *Instance
	spec *ring.Spec
	m    *model.Model
	// pitches are the keys of x, in the order of their indices.
	pitches []pitch
	x       *model.Family[pitch]
	// z is the noise.
	z model.Var
}

// newLayers has one of the lengths. With balanced, only rotations whose j-th pitch
// starts at or after j × length / N are kept; by the cycle lemma every ring has one.
func newLayers(in *Instance, lengths []int, balanced bool) *layers {
	m := model.New("tire")
	l := &layers{in: in, spec: in.spec(), m: m, z: m.Continuous("z", 0, model.Inf)}
	m.Minimize(l.z)
	var pitches []pitch
	var places []place
	for _, length := range lengths {
		l.spec.Pitches(length, balanced, func(j, start, t int) {
			at := place{length, j, start}
			pitches = append(pitches, pitch{at, t + 1})
			if j > 0 && (places == nil || places[len(places)-1] != at) {
				places = append(places, at)
			}
		})
	}
	// Where the pitches start settles their types, unless two are as long.
	kind := model.Continuous
	if len(lengths) > 1 || len(slices.Compact(slices.Sorted(slices.Values(in.Lengths)))) < len(in.Lengths) {
		kind = model.Integer
	}
	l.pitches = pitches
	l.x = model.Over(m, "x", pitches, kind, 0, 1)

	starting := model.SumBy(l.x, func(p pitch) place { return p.place })
	ending := model.SumBy(l.x, func(p pitch) place { return place{p.Length, p.Index + 1, p.Start + in.Lengths[p.Type-1]} })
	m.Add("first", l.x.DotFunc(func(p pitch) float64 { return one(p.Index == 0) }).EQ(1))
	model.AddOver(m, "flow", places, func(at place) model.Constraint { return model.EQ(starting[at], ending[at]) })

	var earlier model.Expr
	for k, at := range places {
		if k+1 == len(places) || places[k+1].Index != at.Index || places[k+1].Length != at.Length {
			earlier = model.Expr{}
			continue
		}
		by := m.Binary("starts_by", at.Length, at.Index, at.Start)
		m.Add("started", model.EQ(by, earlier.Plus(starting[at])), at.Length, at.Index, at.Start)
		earlier = model.AsExpr(by)
	}
	l.addRules()
	return l
}

// layeredSize estimates the layers of one length. A pitch's start spreads as far from
// either end of the ring as the types differ.
func layeredSize(in *Instance) limit.Size {
	step := 0
	for _, l := range in.Lengths {
		for d := l - slices.Min(in.Lengths); d != 0; {
			step, d = d, step%d
		}
	}
	n, types := float64(in.N), float64(len(in.Lengths))
	places := n * min(1+n*float64((slices.Max(in.Lengths)-slices.Min(in.Lengths))/max(step, 1))/4, math.Pow(n, types-1))
	return limit.Size{Lines: places * (types + 3), Coefficients: places * types * float64(2*min(loudHarmonics(in), in.Harmonics)+12)}
}

// addRules adds (15) to (19), held round the ring.
func (l *layers) addRules() {
	s := l.spec
	count := model.SumBy(l.x, func(p pitch) int { return p.Type - 1 })
	byIndex := model.SumBy(l.x, func(p pitch) [2]int { return [2]int{p.Index, p.Type - 1} })
	is := func(j, t int) model.Expr { return byIndex[[2]int{j % s.N, t}] }
	for t := range s.Lengths {
		if s.MinOcc[t] > 0 || s.MaxOcc[t] < s.N {
			l.m.Add("occurs", count[t].Between(float64(s.MinOcc[t]), float64(s.MaxOcc[t])), t+1)
		}
		for j := range s.N {
			if run := s.MaxRun[t]; run < s.N {
				l.m.Add("max_run", model.SumOver(run+1, func(k int) model.Expr { return is(j+k, t) }).LE(float64(run)), t+1, j)
			}
			for u, clash := range s.Clash[t] {
				if clash {
					l.m.Add("incompatible", is(j, t).Plus(is(j+1, u)).LE(1), t+1, u+1, j)
				}
			}
		}
	}
}

// exclude returns the row that removes a sequence, or none if the model lacks it.
func (l *layers) exclude(sequence []int) []model.Constraint {
	var matches model.Expr
	at := place{Length: l.in.lengthOf(sequence)}
	for _, t := range sequence {
		x, ok := l.x.Lookup(pitch{at, t})
		if !ok {
			return nil
		}
		matches, at.Index, at.Start = matches.Plus(x), at.Index+1, at.Start+l.in.Lengths[t-1]
	}
	return []model.Constraint{matches.LE(float64(len(sequence) - 1))}
}

func (l *layers) decode(point model.Point) (s Solution, err error) {
	for p, x := range l.x.All() {
		if point.Bool(x) {
			s.Sequence = append(s.Sequence, p.Type)
		}
	}
	if len(s.Sequence) != l.in.N {
		err = errors.New("the point is no ring of pitches")
	}
	return s, err
}
