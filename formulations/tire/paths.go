package tire

import (
	"errors"

	"github.com/milp/milp/formulations/tire/internal/ring"
	"github.com/milp/milp/model"
)

// path is the part of program P that lays pitches round a ring of one length.
type path struct {
	m      *model.Model
	spec   *ring.Spec
	length int
	// chosen is 1 if the ring has this length.
	chosen model.Expr
	// x[t][i] says that a pitch of type t starts at position i, both from 0. It is
	// the zero Var where no sequence has such a pitch.
	x [][]model.Var
}

// newPath adds the variables and rows for one length.
func newPath(m *model.Model, spec *ring.Spec, length int, chosen model.Expr) *path {
	p := &path{m: m, spec: spec, length: length, chosen: chosen}
	possible := make([]bool, len(spec.Lengths)*length)
	spec.Pitches(length, false, func(_, i, t int) { possible[t*length+i] = true })
	for t := range spec.Lengths {
		p.x = append(p.x, make([]model.Var, length))
		for i := range length {
			if possible[t*length+i] {
				p.x[t][i] = m.Binary("x", length, t+1, i)
			}
		}
	}
	p.addFlow()
	p.addRules()
	return p
}

// sum returns the sum of weight(t, i) × x[t][i].
func (p *path) sum(weight func(t, i int) float64) model.Expr {
	var e model.Expr
	for t := range p.x {
		for i := range p.x[t] {
			if p.has(t, i) {
				if w := weight(t, i); w != 0 {
					e = e.PlusTerm(w, p.x[t][i])
				}
			}
		}
	}
	return e
}

func (p *path) has(t, i int) bool { return i >= 0 && i < p.length && p.x[t][i] != model.Var{} }

func one(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// addFlow adds (11) and (12). With one pitch at position 0, they imply (9) and (10).
func (p *path) addFlow() {
	for i := range p.length {
		var net model.Expr
		for t, l := range p.spec.Lengths {
			if p.has(t, i) {
				net = net.Plus(p.x[t][i])
			}
			if p.has(t, i-l) {
				net = net.Minus(p.x[t][i-l])
			}
		}
		if i == 0 {
			p.m.Add("first", model.EQ(net, p.chosen), p.length)
		} else if len(net.Terms()) > 0 {
			p.m.Add("flow", net.EQ(0), p.length, i)
		}
	}
	all := p.sum(func(int, int) float64 { return 1 })
	p.m.Add("pitches", model.EQ(all, p.chosen.Times(float64(p.spec.N))), p.length)
}

// addRules adds (15) to (19), held round the ring.
func (p *path) addRules() {
	s := p.spec
	for t, l := range s.Lengths {
		count := p.sum(func(u, _ int) float64 { return one(u == t) })
		if s.MinOcc[t] > 0 {
			p.m.Add("min_occ", model.GE(count, p.chosen.Times(float64(s.MinOcc[t]))), p.length, t+1)
		}
		if s.MaxOcc[t] < s.N {
			p.m.Add("max_occ", model.LE(count, p.chosen.Times(float64(s.MaxOcc[t]))), p.length, t+1)
		}
		for i := range p.length {
			var run []model.Var
			for at := i; s.MaxRun[t] < s.N && len(run) <= s.MaxRun[t] && p.has(t, at); at = (at + l) % p.length {
				run = append(run, p.x[t][at])
			}
			if len(run) > s.MaxRun[t] {
				p.m.Add("max_run", model.Sum(run...).LE(float64(s.MaxRun[t])), p.length, t+1, i)
			}
			for u, clash := range s.Clash[t] {
				if next := (i + l) % p.length; clash && p.has(t, i) && p.has(u, next) {
					p.m.Add("incompatible", p.x[t][i].Plus(p.x[u][next]).LE(1), p.length, t+1, u+1, i)
				}
			}
		}
	}
}

// walk returns the sequence that a point lays on this path, or nil.
func (p *path) walk(point model.Point) []int {
	var sequence []int
	for i := range p.length {
		for t := range p.x {
			if p.has(t, i) && point.Bool(p.x[t][i]) {
				sequence = append(sequence, t+1)
			}
		}
	}
	return sequence
}

// rings is the paths of one model, of which exactly one is chosen.
type rings struct {
	in    *Instance
	m     *model.Model
	paths []*path
	// z is the noise.
	z model.Var
}

func newRings(in *Instance, lengths []int) *rings {
	m, spec := model.New("tire"), in.spec()
	r := &rings{in: in, m: m, z: m.Continuous("z", 0, model.Inf)}
	m.Minimize(r.z)
	var choices model.Expr
	for _, length := range lengths {
		chosen := model.Const(1)
		if len(lengths) > 1 {
			chosen = model.AsExpr(m.Binary("length", length))
		}
		choices = choices.Plus(chosen)
		r.paths = append(r.paths, newPath(m, spec, length, chosen))
	}
	if len(lengths) != 1 {
		m.Add("one_length", choices.EQ(1))
	}
	return r
}

// harmonic returns a_k and b_k as sums over the pitches: (7) and (8).
func (r *rings) harmonic(k int) (a, b model.Expr) {
	for _, p := range r.paths {
		for t, l := range r.in.Lengths {
			for i := range p.length {
				if p.has(t, i) {
					da, db := r.in.pitchCoefficients(k, p.length, i, l)
					a, b = a.PlusTerm(tidy(da, r.in.Height), p.x[t][i]), b.PlusTerm(tidy(db, r.in.Height), p.x[t][i])
				}
			}
		}
	}
	return a, b
}

// harmonicVars gives a_k and b_k variables of their own.
func (r *rings) harmonicVars(k int) (a, b model.Var) {
	sumA, sumB := r.harmonic(k)
	a, b = r.m.Continuous("a", -model.Inf, model.Inf, k), r.m.Continuous("b", -model.Inf, model.Inf, k)
	r.m.Add("cosine", model.EQ(a, sumA), k)
	r.m.Add("sine", model.EQ(b, sumB), k)
	return a, b
}

// chosen returns the path that a point uses, and its sequence.
func (r *rings) chosen(point model.Point) (*path, []int) {
	for _, p := range r.paths {
		if sequence := p.walk(point); sequence != nil {
			return p, sequence
		}
	}
	return nil, nil
}

func (r *rings) decode(point model.Point) (Solution, error) {
	if _, sequence := r.chosen(point); sequence != nil {
		return Solution{sequence}, nil
	}
	return Solution{}, errors.New("the point has no pitches")
}
