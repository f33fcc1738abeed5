package prove

import (
	"context"
	"math"

	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// byMultipliers returns a certificate from the task's own duals or Farkas ray, or nil if
// they are not enough. It solves nothing.
func (p *prover) byMultipliers(ctx context.Context) *certificate.Certificate {
	if len(p.Multipliers) != len(p.a.RowLower) || p.Multipliers == nil {
		return nil
	}
	w := p.newWorker()
	w.begin(Work(model.Inf))
	w.propagator.onlyWide = true
	// With the cutoff at the solution's own value, the bound is as tight as the duals allow.
	w.box.SetCutoff(p.best.value)
	step := p.stepOfMultipliers()
	proof := &certificate.Node{}

	remedies := []func(){
		func() {},
		func() { w.propagateAll(proof) },
		func() { step = w.repair(step) },
	}
	for _, remedy := range remedies {
		if ctx.Err() != nil {
			return nil
		}
		remedy()
		before := w.box.Mark()
		least := w.apply(step)
		if w.box.Empty() {
			least = model.Inf
		}
		if least >= p.best.cutoff {
			w.record(proof, step)
			p.best.cutoff = p.best.value
			return p.certificate(proof, least)
		}
		w.box.Undo(before)
	}
	return nil
}

// stepOfMultipliers reads the task's multipliers as duals if there is a solution, and
// otherwise as a Farkas ray.
func (p *prover) stepOfMultipliers() certificate.Step {
	var step certificate.Step
	if p.best.point != nil {
		step = append(step, certificate.Multiplier{Row: certificate.Objective, Value: -1})
	}
	for i, y := range p.Multipliers {
		usable := y > 0 && p.a.RowLower[i] > -model.Inf || y < 0 && p.a.RowUpper[i] < model.Inf
		if usable && !math.IsInf(y, 0) {
			step = append(step, certificate.Multiplier{Row: int32(i), Value: y})
		}
	}
	return step
}
