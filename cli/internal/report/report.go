// Package report turns runs into tables and an HTML page.
package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/compare"
)

// Report is a set of runs, by instance and by way of solving.
type Report struct {
	// Disagreements describes each pair of runs whose claims cannot both be true.
	Disagreements []string

	runs              []run
	instances, setups []string
}

type run struct {
	*compare.Record
	// instance and setup tell this run's from all others in the report.
	instance, setup string
}

// New arranges records in a report.
func New(records []*compare.Record) *Report {
	r := &Report{}
	for _, record := range records {
		filled := *record
		if filled.Run == nil {
			filled.Run = &compare.Run{Method: record.Method, Formulation: record.Formulation, Backend: record.Backend}
		}
		r.runs = append(r.runs, run{&filled, record.Instance, filled.Run.Label()})
	}
	instance, setup := func(x *run) *string { return &x.instance }, func(x *run) *string { return &x.setup }
	r.distinguish(instance, func(x *run) string { return x.Problem })
	r.distinguish(instance, func(x *run) string { return x.Run.Input })
	r.distinguish(setup, func(x *run) string { return fmt.Sprintf("limit %v s", x.Run.TimeLimit) })
	r.distinguish(setup, func(x *run) string { return fmt.Sprint("gap ", x.Run.Gap) })
	r.distinguish(setup, func(x *run) string { return fmt.Sprint("threads ", x.Run.Threads) })
	r.distinguish(setup, func(x *run) string { return fmt.Sprint("no-start ", x.Run.NoStart) })
	order := map[string]int{}
	for _, x := range r.runs {
		if _, seen := order[x.instance]; !seen {
			order[x.instance], r.instances = len(order), append(r.instances, x.instance)
		}
		if !slices.Contains(r.setups, x.setup) {
			r.setups = append(r.setups, x.setup)
		}
	}
	slices.SortStableFunc(r.runs, func(a, b run) int { return order[a.instance] - order[b.instance] })
	for _, runs := range r.byInstance() {
		r.findDisagreements(runs)
	}
	return r
}

// distinguish adds a detail to each label that is shared by runs that differ in it.
func (r *Report) distinguish(label func(*run) *string, detail func(*run) string) {
	first, mixed := map[string]string{}, map[string]bool{}
	for i := range r.runs {
		name, d := *label(&r.runs[i]), detail(&r.runs[i])
		if _, seen := first[name]; !seen {
			first[name] = d
		}
		mixed[name] = mixed[name] || first[name] != d
	}
	for i := range r.runs {
		if name := label(&r.runs[i]); mixed[*name] {
			*name += " (" + detail(&r.runs[i]) + ")"
		}
	}
}

func (r *Report) byInstance() (groups [][]run) {
	for from, i := 0, 1; i <= len(r.runs); i++ {
		if i == len(r.runs) || r.runs[i].instance != r.runs[from].instance {
			groups, from = append(groups, r.runs[from:i]), i
		}
	}
	return groups
}

func (x run) sign() float64 {
	if x.Maximize {
		return -1
	}
	return 1
}

func (x run) proved() bool {
	return x.Status == backends.Optimal || x.Status == backends.Infeasible || x.Status == backends.Unbounded
}

// floor returns the value, times sign, that the run says no solution is under.
func (x run) floor() float64 {
	switch {
	case x.Status == backends.Infeasible:
		return math.Inf(1)
	case x.Status == backends.Optimal && x.Objective != nil && x.Run.Gap == 0:
		return x.sign() * *x.Objective
	case x.Bound != nil:
		return x.sign() * *x.Bound
	}
	return math.Inf(-1)
}

// reached returns the value, times sign, of the run's solution.
func (x run) reached() float64 {
	switch {
	case x.Status == backends.Unbounded:
		return math.Inf(-1)
	case x.Objective != nil:
		return x.sign() * *x.Objective
	}
	return math.Inf(1)
}

// beats reports whether a is less than b by more than rounding.
func beats(a, b float64) bool {
	if a == math.Trunc(a) && b == math.Trunc(b) {
		return a < b
	}
	return b-a > 2e-6*max(1, math.Abs(min(a, b))) || math.IsInf(a, -1)
}

func (r *Report) findDisagreements(runs []run) {
	claim := func(x run) string {
		text := fmt.Sprintf("%s (seed %d) says %s", x.setup, x.Run.Seed, x.Status)
		if x.Objective != nil {
			text += " " + compare.Number(x.Objective)
		}
		if x.Bound != nil && x.Status != backends.Optimal {
			text += " with the bound " + compare.Number(x.Bound)
		}
		return text
	}
	for _, a := range runs {
		for _, b := range runs {
			if a.ObjectiveName == b.ObjectiveName && beats(b.reached(), a.floor()) {
				r.Disagreements = append(r.Disagreements, fmt.Sprintf("%s: %s, but %s", a.instance, claim(a), claim(b)))
				break
			}
		}
	}
}

// lpGap returns how far the LP bound is from the best solution that any run has
// for the same objective, in percent.
func lpGap(x run, peers []run) (float64, bool) {
	best := bestOf(x, peers)
	if x.Model == nil || x.Model.LPBound == nil || math.IsInf(best, 0) || best == 0 {
		return 0, false
	}
	return 100 * (best - x.sign()**x.Model.LPBound) / math.Abs(best), true
}

func bestOf(x run, peers []run) float64 {
	best := math.Inf(1)
	for _, peer := range peers {
		if peer.ObjectiveName == x.ObjectiveName {
			best = min(best, peer.reached())
		}
	}
	return best
}

// timeShift keeps the quickest runs from dominating a geometric mean.
const timeShift = 1.0

// charged returns a run's time, or its limit if it failed before that.
func (x run) charged() float64 {
	if x.Error != "" {
		return max(x.Seconds, x.Run.TimeLimit)
	}
	return x.Seconds
}

func shiftedGeometricMean(seconds []float64) float64 {
	sum := 0.0
	for _, s := range seconds {
		sum += math.Log(s + timeShift)
	}
	return math.Exp(sum/float64(len(seconds))) - timeShift
}
