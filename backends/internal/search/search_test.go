package search

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

// recorder is a solver, and its own engine, that notes what it is sent.
type recorder struct {
	calls []string
	run   func(driver.Options) driver.Outcome
}

func (*recorder) Name() string                        { return "recorder" }
func (*recorder) Version() (string, error)            { return "0", nil }
func (r *recorder) NewEngine() (driver.Engine, error) { return r, nil }
func (r *recorder) Load(model.Arrays) error           { return r.note("load") }
func (r *recorder) AddRows(model.Arrays, int) error   { return r.note("rows") }
func (r *recorder) Update(model.Arrays) error         { return r.note("update") }
func (*recorder) Close()                              {}

func (r *recorder) Run(_ context.Context, o driver.Options) (driver.Outcome, error) {
	return r.run(o), nil
}

func (r *recorder) note(call string) error {
	r.calls = append(r.calls, call)
	return nil
}

func pair() *model.Model {
	m := model.New("pair")
	m.Add("one", model.Sum(m.Binaries("x", 2)...).GE(1))
	return m
}

func TestAnEngineIsSentOnlyWhatHasChanged(t *testing.T) {
	m, engine := pair(), &recorder{}
	link := Link{Solver: engine}
	for _, step := range []struct {
		edit func()
		want []string
	}{
		{func() {}, []string{"load"}},
		{func() {}, nil},
		{func() { m.Add("first", m.Var(0).LE(1)) }, []string{"rows"}},
		{func() { m.Fix(m.Var(0), 1) }, []string{"update"}},
		{func() { m.AddSOS(model.SOS{Type: 1, Vars: []model.Var{m.Var(0), m.Var(1)}}) }, []string{"load"}},
		{m.DropSpecial, []string{"load"}},
	} {
		step.edit()
		engine.calls = nil
		if err := link.Load(m.Arrays(), RevisionOf(m)); err != nil || !slices.Equal(engine.calls, step.want) {
			t.Errorf("got %v, %v; want %v", engine.calls, err, step.want)
		}
	}
}

func TestAClaimOfTheWrongShapeGoesNoFurther(t *testing.T) {
	run := func(claim driver.Outcome) (driver.Outcome, error) {
		link := Link{Solver: &recorder{run: func(driver.Options) driver.Outcome { return claim }}}
		return link.Run(t.Context(), pair().Arrays(), Revision{}, driver.Options{})
	}
	for _, point := range []model.Point{nil, {1}} {
		if _, err := run(driver.Outcome{Status: driver.Optimal, Point: point}); !errors.Is(err, driver.ErrNumerical) {
			t.Errorf("the point %v: got %v", point, err)
		}
	}
	claim, err := run(driver.Outcome{Status: driver.Optimal, Point: model.Point{1, 0}, Duals: []float64{1, 2}, Farkas: []float64{}})
	if err != nil || claim.Duals != nil || claim.Farkas != nil {
		t.Errorf("got %+v, %v", claim, err)
	}
}

func TestNoBoundIsHeardAfterAStop(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	link := Link{Solver: &recorder{run: func(o driver.Options) driver.Outcome {
		o.OnProgress(driver.Progress{Bound: 1})
		stop()
		o.OnProgress(driver.Progress{Bound: model.Inf})
		return Stopped()
	}}}
	var heard []float64
	_, err := link.Run(ctx, pair().Arrays(), Revision{}, driver.Options{OnProgress: func(now driver.Progress) { heard = append(heard, now.Bound) }})
	if err != nil || !slices.Equal(heard, []float64{1}) {
		t.Errorf("heard %v, %v", heard, err)
	}
}
