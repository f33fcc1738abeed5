package main

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/milp/milp/formulations/carseq"
	"github.com/milp/milp/formulations/mesh"
	"github.com/milp/milp/formulations/spheres"
	"github.com/milp/milp/formulations/tire"
	"github.com/milp/milp/formulations/tsptw"
)

// cases has each problem at its limits, and at about the largest size that its
// formulations take.
var cases = []instance{
	of("TSPTW, 400 nodes, open windows", tsptw.Problem(), func() *tsptw.Instance { return route(400, 1e6) }, formulationsOnly),
	of("TSPTW, 1,000 nodes, open windows", tsptw.Problem(), func() *tsptw.Instance { return route(1000, 1e6) }, everyWay),
	of("TSPTW, 2,000 nodes, open windows", tsptw.Problem(), func() *tsptw.Instance { return route(2000, 1e6) }, everyWay),
	of("TSPTW, 2,000 nodes, narrow windows", tsptw.Problem(), func() *tsptw.Instance { return route(2000, 5000) }, everyWay),
	of("Mesh, 250 × 250", mesh.Problem(), func() *mesh.Instance { return territory(250) }, formulationsOnly),
	of("Mesh, 300 × 300", mesh.Problem(), func() *mesh.Instance { return territory(300) }, everyWay),
	of("Mesh, 1,000 × 1,000", mesh.Problem(), func() *mesh.Instance { return territory(1000) }, everyWay),
	of("Tire, 150 pitches", tire.Problem(), func() *tire.Instance { return tire.New(150) }, formulationsOnly),
	of("Tire, 1,000 pitches", tire.Problem(), func() *tire.Instance { return tire.New(1000) }, everyWay),
	of("Carseq, 600 cars", carseq.Problem(), func() *carseq.Instance { return day(600, 12, 15) }, formulationsOnly),
	of("Carseq, 200,000 cars, 64 options, 1,000 colours", carseq.Problem(), func() *carseq.Instance { return day(200_000, 64, 1000) }, everyWay),
	of("Spheres, 10,000", spheres.Problem(), func() *spheres.Instance { return &spheres.Instance{N: 10_000} }, everyWay),
}

func random() *rand.Rand { return rand.New(rand.NewPCG(1, 17)) }

// route has random points in a square, and windows of up to some width about their order.
func route(n int, width float64) *tsptw.Instance {
	rng, in := random(), &tsptw.Instance{}
	for range n {
		in.Coordinates = append(in.Coordinates, [2]float64{1000 * rng.Float64(), 1000 * rng.Float64()})
	}
	now := 0.0
	for i, a := range in.Coordinates {
		row := make([]float64, n)
		for j, b := range in.Coordinates {
			row[j] = math.Hypot(a[0]-b[0], a[1]-b[1])
		}
		now += row[max(i-1, 0)]
		in.Cost, in.Earliest, in.Latest = append(in.Cost, row), append(in.Earliest, max(now-width*rng.Float64(), 0)), append(in.Latest, now+width*rng.Float64())
		if width >= 1e6 {
			in.Earliest[i], in.Latest[i] = 0, 1e7
		}
	}
	in.Latest[0] = 1e7
	return in
}

// territory has handicaps like those of the course's files, and weights of three digits.
func territory(side int) *mesh.Instance {
	rng := random()
	matrix := func(draw func() float64) [][]float64 {
		m := make([][]float64, side)
		for i := range m {
			for range side {
				m[i] = append(m[i], draw())
			}
		}
		return m
	}
	handicap := func() float64 { return []float64{0, 0, 0.05, 0.1, 0.2, 0.3, 1, 4}[rng.IntN(8)] }
	weight := func() float64 { return float64(100+rng.IntN(901)) / 1000 }
	return &mesh.Instance{Ha: matrix(handicap), Ca: matrix(weight), Hp: matrix(handicap), Cp: matrix(weight), Threshold: 2, Alpha: 0.49}
}

func day(cars, options, colors int) *carseq.Instance {
	rng := random()
	in := &carseq.Instance{BatchLimit: 15, Objectives: []carseq.Objective{carseq.HighPriority, carseq.LowPriority, carseq.ColorChanges}}
	for o := range options {
		in.Options = append(in.Options, carseq.Option{Name: fmt.Sprint("O", o), N: 1, P: 3 + o%8, High: o%2 == 0})
	}
	for i := range cars {
		car := carseq.Car{Ident: fmt.Sprint(i), Color: fmt.Sprint(rng.IntN(colors))}
		for _, o := range in.Options {
			car.Has = append(car.Has, rng.Float64() < 0.8/float64(o.P))
		}
		in.Cars = append(in.Cars, car)
	}
	return in
}
