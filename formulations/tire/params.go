package tire

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/milp/milp/formulations"
)

var parameters = []formulations.Param{
	{Name: "N", Usage: "the `number` of pitches"},
	{Name: "ratios", Default: "1,1.25,1.5", Usage: "the pitch types' relative `lengths`, as decimals or fractions such as 4/3"},
	{Name: "groove", Default: "0.1", Usage: "the `fraction` of each pitch that is groove"},
	{Name: "height", Default: "100", Usage: "the `height` of a pitch"},
	{Name: "harmonics", Usage: "the `number` of harmonics that count (default 1.5 N)"},
	{Name: "min-occ", Default: "1", Usage: "the fewest pitches of a type: one `number`, or one for each type"},
	{Name: "max-occ", Usage: "the most pitches of a type: one `number`, or one for each type"},
	{Name: "max-run", Usage: "the most pitches of a type in a row: one `number`, or one for each type"},
	{Name: "incompatible", Usage: "`pairs` of types that may not be neighbours, such as 1:3,2:4"},
	{Name: "length", Usage: "only rings of this many `units` (the default ratios are 4, 5 and 6 units)"},
	{Name: "sequence", Usage: "a `sequence` to judge, such as 1311323331 or 1,3,11", CheckOnly: true},
}

func load(_ context.Context, _ string, p formulations.Params) (*Instance, string, error) {
	n, err := p.Int("N")
	if err != nil {
		return nil, "", err
	}
	if p["N"] == "" {
		s, err := given(nil, p)
		if err != nil {
			return nil, "", err
		}
		if s == nil {
			return nil, "", fmt.Errorf("%w: give the number of pitches, as in --N 15", formulations.ErrUsage)
		}
		n = len(s.Sequence)
	}
	in := New(n)
	var errs [9]error
	in.Lengths, errs[0] = parseRatios(p)
	in.Groove, errs[1] = p.Float("groove")
	in.Height, errs[2] = p.Float("height")
	in.MinOcc, errs[3] = p.Ints("min-occ")
	in.MaxOcc, errs[4] = p.Ints("max-occ")
	in.MaxRun, errs[5] = p.Ints("max-run")
	in.Incompatible, errs[6] = parsePairs(p)
	in.Length, errs[7] = p.Int("length")
	if p["harmonics"] != "" {
		in.Harmonics, errs[8] = p.Int("harmonics")
	}
	name := fmt.Sprint("N=", n)
	for _, param := range parameters[1:] {
		if p[param.Name] != param.Default && !param.CheckOnly {
			name += " " + param.Name + "=" + p[param.Name]
		}
	}
	return in, name, errors.Join(errs[:]...)
}

var ratioPattern = regexp.MustCompile(`^(\d{1,20}\.?\d{0,20}|\.\d{1,20}|[1-9]\d{0,20}/[1-9]\d{0,20})$`)

// parseRatios returns the smallest whole numbers in the given ratios.
func parseRatios(p formulations.Params) ([]int, error) {
	var ratios []*big.Rat
	unit := new(big.Rat)
	for field := range strings.SplitSeq(p["ratios"], ",") {
		field = strings.TrimSpace(field)
		ratio := new(big.Rat)
		if ratioPattern.MatchString(field) {
			ratio.SetString(field)
		}
		if ratio.Sign() <= 0 {
			return nil, p.Errorf("ratios", "%q is not a positive decimal or fraction", field)
		}
		ratios = append(ratios, ratio)
		// gcd(a/b, c/d) = gcd(ad, cb) / bd
		a, c := new(big.Int).Mul(unit.Num(), ratio.Denom()), new(big.Int).Mul(ratio.Num(), unit.Denom())
		unit.SetFrac(a.GCD(nil, nil, a, c), new(big.Int).Mul(unit.Denom(), ratio.Denom()))
	}
	lengths := make([]int, len(ratios))
	for t, ratio := range ratios {
		units := ratio.Quo(ratio, unit).Num()
		if !units.IsInt64() || units.Int64() > maxUnits {
			return nil, fmt.Errorf("the ratios %s need a pitch of %v units, past the limit of %d; round them, or write fractions such as 4/3", p["ratios"], units, maxUnits)
		}
		lengths[t] = int(units.Int64())
	}
	return lengths, nil
}

func parsePairs(p formulations.Params) ([][2]int, error) {
	var pairs [][2]int
	for field := range strings.FieldsFuncSeq(p["incompatible"], func(r rune) bool { return r == ',' || r == ' ' }) {
		left, right, _ := strings.Cut(field, ":")
		a, errA := strconv.Atoi(left)
		b, errB := strconv.Atoi(right)
		if errA != nil || errB != nil {
			return nil, p.Errorf("incompatible", "%q is not a pair of types such as 1:3", field)
		}
		pairs = append(pairs, [2]int{a, b})
	}
	return pairs, nil
}

// given reads the sequence parameter: digits, or numbers between commas.
func given(_ *Instance, p formulations.Params) (*Solution, error) {
	text := strings.Join(strings.Fields(p["sequence"]), "")
	if text == "" {
		return nil, nil
	}
	separator := ""
	if strings.Contains(text, ",") {
		separator = ","
	}
	var s Solution
	for i, field := range strings.Split(text, separator) {
		t, err := strconv.Atoi(field)
		if err != nil {
			return nil, p.Errorf("sequence", "pitch %d is %q, which is not a type number", i+1, field)
		}
		s.Sequence = append(s.Sequence, t)
	}
	return &s, nil
}
