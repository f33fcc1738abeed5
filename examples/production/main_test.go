package main

import (
	"errors"
	"strings"
	"testing"

	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func TestThePlanMeetsDemandWithinTheHours(t *testing.T) {
	testenv.HiGHS(t)
	d, err := read(t.Context(), ".")
	if err != nil {
		t.Fatal(err)
	}
	made, err := plan(t.Context(), d)
	if err != nil {
		t.Fatal(err)
	}
	worked, output := map[shift]float64{}, map[order]float64{}
	for b, amount := range made.All() {
		worked[shift{b.Line.Plant, b.Week}] += amount * d.rates[b.Line].Hours
		output[order{b.Line.Product, b.Week}] += amount
	}
	for s, hours := range worked {
		if hours > d.hours[s.Plant]+1e-6 {
			t.Errorf("%v works %v hours", s, hours)
		}
	}
	stock := map[string]float64{}
	for _, o := range d.orders {
		stock[o.Product] += output[o] - d.demand[o]
		isLastWeek := o.Week == len(d.weeks)
		if left := stock[o.Product]; left < -1e-6 || isLastWeek && left > 1e-6 {
			t.Errorf("%v leaves the stock %v", o, left)
		}
	}
}

func TestAMisspeltPlantIsNamed(t *testing.T) {
	d, err := read(t.Context(), ".")
	if err != nil {
		t.Fatal(err)
	}
	d.plants[0] = "Lile"
	m, _ := build(d)
	if err := m.Err(); !errors.Is(err, model.ErrKey) || !strings.Contains(err.Error(), "[Lile,1]") {
		t.Errorf("got %v", err)
	}
}
