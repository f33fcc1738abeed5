package converge

import (
	"context"
	"math"
	"testing"
)

type minimisation struct {
	best  float64
	notes []string
}

func (m *minimisation) Best() (*int, float64) { return nil, m.best }
func (m *minimisation) Note(text string)      { m.notes = append(m.notes, text) }

func TestWhenASearchEnds(t *testing.T) {
	const most = 5000
	for name, c := range map[string]struct {
		objective func(restart int) float64
		want      int
	}{
		"all agree":           {func(int) float64 { return 7.5 }, enoughMatches},
		"one in ten agrees":   {func(k int) float64 { return float64(min((k-1)%10, 1)) }, 10*enoughMatches - 9},
		"a late improvement":  {func(k int) float64 { return float64(9 - min(k/150, 1)) }, 150 * patience},
		"one lucky restart":   {func(k int) float64 { return 1e9 + float64(min(k-1, 1)) }, most},
		"no solution at all":  {func(int) float64 { return math.Inf(1) }, most},
		"steady improvements": {func(k int) float64 { return float64(-k / 100) }, most},
	} {
		run, done := &minimisation{best: math.Inf(1)}, 0
		converged := Search(t.Context(), run, func(ctx context.Context, restarts *Restarts) {
			for ctx.Err() == nil && done < most {
				done++
				run.best = min(run.best, c.objective(done))
				restarts.Ended(c.objective(done))
			}
		})
		if done != c.want || converged != (done < most) || converged != (len(run.notes) == 1) {
			t.Errorf("%s: %d restarts, want %d; notes %q", name, done, c.want, run.notes)
		}
	}
}
