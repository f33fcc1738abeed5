package tire

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/milp/milp/formulations/figure"
	"github.com/milp/milp/formulations/tire/internal/ring"
)

// peak returns the loudest of some amplitudes of a sequence, as the evaluator has it.
func (in *Instance) peak(s Solution, amplitudes []float64) (value float64, harmonic int) {
	harmonic = slices.Index(amplitudes, slices.Max(amplitudes)) + 1
	return math.Hypot(in.coefficients(s.Sequence, harmonic)), harmonic
}

// wideSpectrum returns the amplitudes up to 3 N at least, by the searches' quicker way.
func (in *Instance) wideSpectrum(sequence []int) []float64 {
	spec, types := in.spec(), make([]byte, len(sequence))
	for j, t := range sequence {
		types[j] = byte(t - 1)
	}
	spec.Harmonics = max(3*in.N, in.Harmonics)
	return ring.NewTable(spec, in.lengthOf(sequence)).Amplitudes(types)
}

func describe(in *Instance, s Solution) (string, map[string]any) {
	amplitudes := in.wideSpectrum(s.Sequence)
	noise, loudest := in.peak(s, amplitudes[:in.Harmonics])
	wide, wideHarmonic := in.peak(s, amplitudes[:3*in.N])
	types, counts := make([]string, in.N), make([]int, len(in.Lengths))
	for j, t := range s.Sequence {
		types[j] = strconv.Itoa(t)
		counts[t-1]++
	}
	separator := ""
	if len(in.Lengths) > 9 {
		separator = ","
	}
	text := fmt.Sprintf("sequence   %s\nnoise      %.7g, at harmonic %d of %d\nup to 3 N  %.7g, at harmonic %d of %d\npitches    %v of %v units, %d in all\n",
		strings.Join(types, separator), noise, loudest, in.Harmonics, wide, wideHarmonic, 3*in.N, counts, in.Lengths, in.lengthOf(s.Sequence))
	return text, map[string]any{
		"noise": noise, "loudest_harmonic": loudest, "peak_3n": wide, "peak_3n_harmonic": wideHarmonic,
		"length": in.lengthOf(s.Sequence), "occurrences": counts,
	}
}

func plot(in *Instance, s Solution) figure.Figure {
	return figure.Figure{Width: 860, Height: 380, Rows: [][]figure.Panel{{plotRing(in, s), plotSpectrum(in, s)}}}
}

// plotRing draws the pitches clockwise from the top, each with its groove after it.
func plotRing(in *Instance, s Solution) figure.Panel {
	panel := figure.Panel{Title: fmt.Sprintf("%d pitches, clockwise from the top", in.N), Map: true}
	angle := func(position float64) float64 {
		return math.Pi/2 - 2*math.Pi*position/float64(in.lengthOf(s.Sequence))
	}
	sector := func(inner, outer, from, to float64) []figure.XY {
		return append(figure.Arc(figure.XY{}, outer, from, to), figure.Arc(figure.XY{}, inner, to, from)...)
	}
	panel.Add(figure.Shape{Points: sector(0.74, 0.82, 0, 2*math.Pi), Fill: figure.Ink})
	for t, l := range in.Lengths {
		panel.Add(figure.Shape{Fill: figure.Series(t), Legend: fmt.Sprintf("type %d: %d units", t+1, l)})
	}
	position := 0.0
	for _, t := range s.Sequence {
		length := float64(in.Lengths[t-1])
		from, to := angle(position), angle(position+(1-in.Groove)*length)
		panel.Add(figure.Shape{Points: sector(0.82, 1, from, to), Fill: figure.Series(t - 1)})
		if in.N <= 80 {
			sin, cos := math.Sincos((from + to) / 2)
			panel.Add(figure.Label(color.White, figure.XY{X: 0.91 * cos, Y: 0.91 * sin}, strconv.Itoa(t)))
		}
		position += length
	}
	return panel
}

func plotSpectrum(in *Instance, s Solution) figure.Panel {
	amplitudes, uniform := in.wideSpectrum(s.Sequence), in.wideSpectrum(slices.Repeat([]int{1}, in.N))
	noise := slices.Max(amplitudes[:in.Harmonics])
	panel := figure.Panel{Title: fmt.Sprintf("noise %.4g, against %.4g for equal pitches", noise, slices.Max(uniform[:in.Harmonics])), XLabel: "harmonic", YLabel: "amplitude"}
	edge, top := float64(in.Harmonics)+0.5, 1.05*max(slices.Max(uniform), slices.Max(amplitudes))
	panel.Add(figure.Box(figure.Mix(figure.Series(0), color.White, 0.9), 0, 0, edge, top).Named("optimised range"),
		figure.Shape{Fill: figure.Muted, Legend: "equal pitches"}, figure.Shape{Fill: figure.Series(0), Legend: "this sequence"})
	for k := range amplitudes {
		x := float64(k + 1)
		if uniform[k] > 1e-9*in.Height {
			panel.Add(figure.Box(figure.Muted, x-0.48, 0, x+0.48, uniform[k]))
		}
		panel.Add(figure.Box(figure.Series(0), x-0.3, 0, x+0.3, amplitudes[k]))
	}
	panel.Add(figure.Line(figure.Alert, 1, figure.XY{Y: noise}, figure.XY{X: edge, Y: noise}).Named("noise"))
	return panel
}
