package carseq

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/milp/milp/formulations/carseq/internal/line"
)

const (
	maxCars    = 200_000
	maxOptions = 64
	maxColors  = 1000
	maxWindow  = 10_000
)

// Objective is one of the three things to minimise.
type Objective string

// The objectives.
const (
	HighPriority Objective = "high-priority ratios"
	LowPriority  Objective = "low-priority ratios"
	ColorChanges Objective = "colour changes"
)

// Option is a ratio constraint: at most N of any P cars in a row should have it.
type Option struct {
	Name string
	N, P int
	// High says that it counts in HighPriority rather than LowPriority.
	High bool
}

// Car is a vehicle. Cars of the day that share an Ident must be alike.
type Car struct {
	Ident, Color string
	// Has holds an entry for each option.
	Has []bool
}

// bits has a bit for each option that the car has.
func (c *Car) bits() (bits uint64) {
	for o, has := range c.Has {
		var bit uint64
		if has {
			bit = 1
		}
		bits |= bit << (o & 63)
	}
	return bits
}

// Instance is a production day.
type Instance struct {
	Options []Option
	// Previous is the end of the day before, which is fixed. Cars is the day to
	// order, in the plant's own order.
	Previous, Cars []Car
	// BatchLimit is the most cars of the day in a row with one colour, or 0 for any.
	BatchLimit int
	// Objectives are the levels, first the one that matters most. They have the
	// weights 10⁶, 10³ and 1.
	Objectives []Objective
	// CSPLib says that idents are class numbers, and that the one level has weight 1.
	CSPLib bool
}

// Solution is an order for the day.
type Solution struct {
	// Sequence holds the cars' idents.
	Sequence []string
	// Levels holds the value of each level. It may be nil in a solution to check.
	Levels []int
	// numeric makes JSON hold class numbers rather than strings.
	numeric bool
}

type wireSolution struct {
	Sequence []json.RawMessage `json:"sequence"`
	Levels   []int             `json:"levels"`
}

// MarshalJSON writes idents as strings, and CSPLib classes as numbers.
func (s Solution) MarshalJSON() ([]byte, error) {
	w := wireSolution{make([]json.RawMessage, len(s.Sequence)), s.Levels}
	for i, ident := range s.Sequence {
		var value any = ident
		if number, err := strconv.Atoi(ident); s.numeric && err == nil {
			value = number
		}
		var err error
		if w.Sequence[i], err = json.Marshal(value); err != nil {
			return nil, err
		}
	}
	return json.Marshal(w)
}

// UnmarshalJSON reads either form.
func (s *Solution) UnmarshalJSON(data []byte) error {
	var w wireSolution
	if err := json.Unmarshal(data, &w); err != nil {
		return err
	}
	*s = Solution{Sequence: make([]string, len(w.Sequence)), Levels: w.Levels}
	for i, raw := range w.Sequence {
		if json.Unmarshal(raw, &s.Sequence[i]) != nil {
			s.Sequence[i], s.numeric = string(raw), true
		}
	}
	return nil
}

// Validate returns an error that names the first malformed or oversized part.
func (in *Instance) Validate() error {
	switch {
	case len(in.Cars) == 0 || len(in.Cars)+len(in.Previous) > maxCars:
		return fmt.Errorf("there are %d cars to order, and there must be from 1 to %d", len(in.Cars), maxCars)
	case len(in.Options) > maxOptions:
		return fmt.Errorf("there are %d options, past the limit of %d", len(in.Options), maxOptions)
	case in.BatchLimit < 0:
		return errors.New("the batch limit is negative")
	case len(in.Objectives) == 0 || in.CSPLib && len(in.Objectives) > 1:
		return errors.New("there must be at least one objective, and for CSPLib exactly one")
	}
	for i, o := range in.Objectives {
		if !slices.Contains(objectives[:], o) || slices.Index(in.Objectives, o) < i {
			return fmt.Errorf("the objective %q is unknown, or repeated", o)
		}
	}
	for _, o := range in.Options {
		if o.N < 0 || o.P < 1 || o.P > maxWindow {
			return fmt.Errorf("option %s has the ratio %d/%d; N must be 0 or more, and P from 1 to %d", o.Name, o.N, o.P, maxWindow)
		}
	}
	colors, seen := map[string]bool{}, make(map[string]*Car, len(in.Cars))
	for i := -len(in.Previous); i < len(in.Cars); i++ {
		car, _ := in.carAt(in.Cars, i)
		if len(car.Has) != len(in.Options) {
			return fmt.Errorf("car %s has %d entries for %d options", car.Ident, len(car.Has), len(in.Options))
		}
		colors[car.Color] = true
		if i < 0 {
			continue
		}
		if twin := seen[car.Ident]; twin != nil && !alike(*twin, *car) {
			return fmt.Errorf("two different cars have the ident %s", car.Ident)
		}
		seen[car.Ident] = car
	}
	if len(colors) > maxColors {
		return fmt.Errorf("there are %d colours, past the limit of %d", len(colors), maxColors)
	}
	return nil
}

func alike(a, b Car) bool { return a.Color == b.Color && slices.Equal(a.Has, b.Has) }

// objectives is in the order of line.Kind.
var objectives = [...]Objective{HighPriority, LowPriority, ColorChanges}

func (o Option) objective() Objective {
	if o.High {
		return HighPriority
	}
	return LowPriority
}

func (in *Instance) weights() []int {
	if in.CSPLib {
		return []int{1}
	}
	return []int{1_000_000, 1000, 1}
}

// day returns the instance as the searches take it. A car's ID is its place in Cars.
func (in *Instance) day() *line.Day {
	d := &line.Day{BatchLimit: in.BatchLimit}
	if d.BatchLimit == 0 || d.BatchLimit > len(in.Cars) {
		d.BatchLimit = len(in.Cars)
	}
	for level, o := range in.Objectives {
		d.Levels = append(d.Levels, line.Level{Kind: line.Kind(slices.Index(objectives[:], o)), Weight: in.weights()[level]})
	}
	for _, o := range in.Options {
		d.Options = append(d.Options, line.Option{N: min(o.N, o.P), P: o.P, Kind: line.Kind(slices.Index(objectives[:], o.objective()))})
	}
	colors := map[string]int32{}
	convert := func(cars []Car) (converted []line.Car) {
		for id, car := range cars {
			if _, ok := colors[car.Color]; !ok {
				colors[car.Color], d.Colors = int32(len(d.Colors)), append(d.Colors, car.Color)
			}
			converted = append(converted, line.Car{Options: car.bits(), Color: colors[car.Color], ID: int32(id)})
		}
		return converted
	}
	d.Cars, d.Previous = convert(in.Cars), convert(in.Previous)
	return d
}

func (in *Instance) solutionOf(order []line.Car) Solution {
	cars := make([]Car, len(order))
	for i, c := range order {
		cars[i] = in.Cars[c.ID]
	}
	return in.solutionWith(order, in.levels(cars))
}

func (in *Instance) solutionWith(order []line.Car, levels []int) Solution {
	s := Solution{Sequence: make([]string, len(order)), Levels: levels, numeric: in.CSPLib}
	for i, c := range order {
		s.Sequence[i] = in.Cars[c.ID].Ident
	}
	return s
}
