package resulttext

import "testing"

func TestAGapIsShownOnlyWhereItSaysSomething(t *testing.T) {
	for _, c := range []struct {
		objective, bound float64
		want             string
	}{{8, 6, "25.00%"}, {-8, -10, "25.00%"}, {7, 0, ""}, {1e-4, 9, ""}, {0, -1, ""}, {0, 0, ""}, {5, 5, "0.00%"}, {1e7, 1e7 - 1, "under 0.01%"}} {
		if got := Gap(&c.objective, &c.bound); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestOneIsSingular(t *testing.T) {
	for got, want := range map[string]string{Count(1, "cuts"): "1 cut", Count(0, "cuts"): "0 cuts", Count(1, "branches"): "1 branch", Count(1, "tries"): "1 try"} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
