package main

import (
	"math"
	"testing"

	"github.com/milp/milp/internal/testenv"
)

func TestUnitsKeepTheirTimesAndTheMarginalOneSetsThePrice(t *testing.T) {
	testenv.HiGHS(t)
	d, err := read(t.Context(), ".")
	if err != nil {
		t.Fatal(err)
	}
	powers, prices, err := dispatch(t.Context(), d)
	if err != nil {
		t.Fatal(err)
	}
	power, price := powers.Map(), prices.Map()
	supplied, marginal := map[int]float64{}, 0
	for name, u := range d.units {
		wasOn, held := false, u.MinDown
		for _, hour := range d.hours {
			output := power[slot{name, hour}]
			supplied[hour] += output
			if isOn := output > 1e-6; isOn != wasOn {
				if wasOn && held < u.MinUp || isOn && held < u.MinDown {
					t.Errorf("%s switches in hour %d, after only %d", name, hour, held)
				}
				wasOn, held = isOn, 0
			}
			held++
			if output > u.Least+1e-6 && output < u.Most-1e-6 {
				marginal++
				if math.Abs(price[hour]-u.Cost) > 1e-6 {
					t.Errorf("%s is marginal in hour %d, and the price is %v", name, hour, price[hour])
				}
			}
		}
	}
	for hour, load := range d.load {
		if math.Abs(supplied[hour]-load) > 1e-6 || marginal == 0 {
			t.Errorf("hour %d gets %v of %v, and %d units are ever marginal", hour, supplied[hour], load, marginal)
		}
	}
}
