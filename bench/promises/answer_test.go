package main

import "testing"

func TestWhatBreaksAPromise(t *testing.T) {
	result := func(status string, objective float64) answer {
		return answer{answered: true, result: map[string]any{"status": status, "objective": objective}}
	}
	for name, c := range map[string]struct {
		then, now answer
		broken    bool
	}{
		"the same":          {result("optimal", 5), result("optimal", 5+1e-7), false},
		"newly answered":    {answer{}, result("optimal", 5), false},
		"newly proved":      {result("feasible", 6), result("optimal", 5), false},
		"refused":           {result("feasible", 5), answer{}, true},
		"no longer proved":  {result("optimal", 5), result("feasible", 5), true},
		"another optimum":   {result("optimal", 5), result("optimal", 5.001), true},
		"a key has gone":    {result("feasible", 5), answer{answered: true}, true},
		"it gives no JSON":  {answer{answered: true}, answer{answered: true}, false},
		"was never allowed": {answer{}, answer{}, false},
	} {
		if fault := c.now.fallsShortOf(c.then); (fault != "") != c.broken {
			t.Errorf("%s: got %q", name, fault)
		}
	}
}
