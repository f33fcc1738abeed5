package tire

import (
	"errors"
	"fmt"
	"slices"

	"github.com/milp/milp/formulations/tire/internal/ring"
)

const (
	maxPitches   = 1000
	maxTypes     = 32
	maxUnits     = 10_000
	maxHarmonics = 5000
	// maxTable limits positions × types × harmonics, which every method tabulates.
	maxTable = 100_000_000
)

// Instance is a tire to design. Pitch types are numbered from 1. MinOcc, MaxOcc
// and MaxRun hold one number for all types, one for each, or none for no limit.
type Instance struct {
	// N is the number of pitches.
	N int
	// Lengths holds each type's length in whole units; only their ratios matter.
	Lengths []int
	// Groove is the fraction of each pitch that is groove, and Height its depth.
	Groove, Height float64
	// Harmonics is how many harmonics count.
	Harmonics int
	// MinOcc and MaxOcc limit how often a type occurs, and MaxRun how often in a row.
	MinOcc, MaxOcc, MaxRun []int
	// Incompatible lists pairs of types that may not be neighbours.
	Incompatible [][2]int
	// Length, unless 0, fixes the length of the whole ring in units.
	Length int
}

// New returns the paper's tire with n pitches: ratios 1, 1.25 and 1.5, groove 0.1,
// height 100, ⌊1.5 n⌋ harmonics, and every type at least once.
func New(n int) *Instance {
	return &Instance{N: n, Lengths: []int{4, 5, 6}, Groove: 0.1, Height: 100, Harmonics: 3 * n / 2, MinOcc: []int{1}}
}

// Solution is a sequence of pitch types, from 1, in order round the ring.
type Solution struct {
	Sequence []int `json:"sequence"`
}

func perType(limits []int, t, fallback int) int {
	switch len(limits) {
	case 0:
		return fallback
	case 1:
		return limits[0]
	}
	return limits[t]
}

// Validate returns an error that names the first impossible or oversized parameter.
func (in *Instance) Validate() error {
	if err := in.validateShape(); err != nil {
		return err
	}
	spec := in.spec()
	least, most := 0, 0
	for t := range in.Lengths {
		lower, upper := perType(in.MinOcc, t, 0), perType(in.MaxOcc, t, in.N)
		if lower > upper {
			return fmt.Errorf("type %d has min-occ %d, but there can be at most %d of it (max-occ, or N)", t+1, lower, upper)
		}
		if lower > spec.MaxOcc[t] {
			return fmt.Errorf("type %d has min-occ %d, but in runs of at most %d (max-run) only %d fit a ring of N = %d", t+1, lower, spec.MaxRun[t], spec.MaxOcc[t], in.N)
		}
		least, most = least+lower, most+spec.MaxOcc[t]
	}
	if least > in.N {
		return fmt.Errorf("min-occ asks for %d pitches over the %d types, but N is %d", least, len(in.Lengths), in.N)
	}
	if most < in.N {
		return fmt.Errorf("max-occ and max-run allow %d pitches over the %d types, but N is %d", most, len(in.Lengths), in.N)
	}
	if shortest, longest := spec.Span(); in.Length != 0 && (in.Length < shortest || in.Length > longest) {
		return fmt.Errorf("the length is %d, but %d pitches of %v units within the occurrence limits make %d to %d", in.Length, in.N, in.Lengths, shortest, longest)
	}
	return nil
}

func (in *Instance) validateShape() error {
	types := len(in.Lengths)
	switch {
	case in.N < 1 || in.N > maxPitches:
		return fmt.Errorf("the count N is %d, and must be from 1 to %d", in.N, maxPitches)
	case types < 1 || types > maxTypes:
		return fmt.Errorf("there are %d pitch types, and there must be from 1 to %d", types, maxTypes)
	case slices.Min(in.Lengths) < 1 || slices.Max(in.Lengths) > maxUnits:
		return fmt.Errorf("the pitch lengths are %v units, and must be from 1 to %d", in.Lengths, maxUnits)
	case !(in.Groove > 0 && in.Groove < 1):
		return fmt.Errorf("the groove is %v, and must be above 0 and below 1", in.Groove)
	case !(in.Height >= 1e-6 && in.Height <= 1e9):
		return fmt.Errorf("the height is %v, and must be from 1e-6 to 1e9", in.Height)
	case in.Harmonics < 1 || in.Harmonics > maxHarmonics:
		return fmt.Errorf("there are %d harmonics, and there must be from 1 to %d", in.Harmonics, maxHarmonics)
	case float64(in.N*slices.Max(in.Lengths))*float64(types*in.Harmonics) > maxTable:
		return errors.New("the product N × the longest pitch in units × types × harmonics is past the limit of 1e8; round the ratios to fewer digits")
	}
	for i, limits := range [][]int{in.MinOcc, in.MaxOcc, in.MaxRun} {
		name, least := [...]string{"min-occ", "max-occ", "max-run"}[i], i/2
		if len(limits) > 1 && len(limits) != types {
			return fmt.Errorf("%s has %d numbers for %d pitch types; give one, or one for each", name, len(limits), types)
		}
		if len(limits) > 0 && slices.Min(limits) < least {
			return fmt.Errorf("%s is %d, and must be at least %d", name, slices.Min(limits), least)
		}
	}
	for _, pair := range in.Incompatible {
		if min(pair[0], pair[1]) < 1 || max(pair[0], pair[1]) > types {
			return fmt.Errorf("the incompatible pair %d:%d names a type outside 1 to %d", pair[0], pair[1], types)
		}
	}
	return nil
}

// spec returns a well-shaped instance in the form that the searches use.
func (in *Instance) spec() *ring.Spec {
	s := &ring.Spec{N: in.N, Lengths: in.Lengths, Groove: in.Groove, Height: in.Height, Harmonics: in.Harmonics, Length: in.Length}
	for t := range in.Lengths {
		run, most := min(perType(in.MaxRun, t, in.N), in.N), min(perType(in.MaxOcc, t, in.N), in.N)
		if run < in.N {
			most = min(most, in.N*run/(run+1))
		}
		s.MinOcc, s.MaxOcc, s.MaxRun = append(s.MinOcc, perType(in.MinOcc, t, 0)), append(s.MaxOcc, most), append(s.MaxRun, run)
		s.Clash = append(s.Clash, make([]bool, len(in.Lengths)))
	}
	for _, pair := range in.Incompatible {
		s.Clash[pair[0]-1][pair[1]-1], s.Clash[pair[1]-1][pair[0]-1] = true, true
	}
	return s
}
