package vipr

import (
	"fmt"
	"math"
	"math/big"
	"strings"

	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// sense is the sign that a multiplier of a constraint must have, for a sum that is "at least".
type sense int

const (
	atMost  sense = -1
	equal   sense = 0
	atLeast sense = 1
)

// line is a constraint of the problem, or one that is derived from earlier ones.
type line struct {
	name  string
	terms vector
	sense sense
	side  *big.Rat
	// rule is VIPR's word for how the line follows from those that it uses.
	rule string
	uses []use
	// number is its position in the file, once that is printed.
	number int
}

// use is a line in a derivation. The rule "uns" has no weights.
type use struct {
	line   *line
	weight *big.Rat
}

// sides are the constraints that bound a sum from below and from above. Either may be nil.
type sides struct{ lower, upper *line }

// file is the contents of a VIPR file.
type file struct {
	a         model.Arrays
	names     []string
	objective vector
	// bounds has the variables' sides, and rows those of the model's rows and then the cuts'.
	bounds, rows []sides
	// helpers has the rows of each variable that was added for a split.
	helpers []sides
	// derived ends with the claim.
	derived  []*line
	solution vector
}

func newFile(m *model.Model, cuts []certificate.Row) *file {
	a := m.Arrays()
	f := &file{a: a, objective: vector{}}
	for j, cost := range a.Cost {
		name := oneWord(m.VarName(m.Var(j)))
		f.names = append(f.names, name)
		f.objective.add(j, decimal(cost))
		f.bounds = append(f.bounds, between(name, unit(j), a.Lower[j], a.Upper[j]))
	}
	for i := range a.RowLower {
		from, to := a.Start[i], a.Start[i+1]
		terms := decimalTerms(a.Index[from:to], a.Value[from:to])
		f.rows = append(f.rows, between(oneWord(m.RowName(m.Row(i))), terms, a.RowLower[i], a.RowUpper[i]))
	}
	for k, cut := range cuts {
		f.rows = append(f.rows, between(fmt.Sprint("lazy", k), decimalTerms(cut.Index, cut.Value), cut.Lower, cut.Upper))
	}
	return f
}

// oneWord replaces what VIPR would read as a separator or a comment.
func oneWord(name string) string {
	if name == "" {
		return "_"
	}
	return strings.Map(func(r rune) rune {
		if r <= ' ' || r == '%' {
			return '_'
		}
		return r
	}, name)
}

func decimalTerms(index []int32, value []float64) vector {
	terms := vector{}
	for k, j := range index {
		terms.add(int(j), decimal(value[k]))
	}
	return terms
}

func between(name string, terms vector, lower, upper float64) (s sides) {
	if lower == upper {
		both := &line{name: name, terms: terms, sense: equal, side: decimal(lower)}
		return sides{both, both}
	}
	if !math.IsInf(lower, 0) {
		s.lower = &line{name: name + "_lower", terms: terms, sense: atLeast, side: decimal(lower)}
	}
	if !math.IsInf(upper, 0) {
		s.upper = &line{name: name + "_upper", terms: terms, sense: atMost, side: decimal(upper)}
	}
	return s
}

// linesOf lists the constraints that some sides amount to.
func linesOf(all []sides) (lines []*line) {
	for _, s := range all {
		if s.lower != nil {
			lines = append(lines, s.lower)
		}
		if s.upper != nil && s.upper != s.lower {
			lines = append(lines, s.upper)
		}
	}
	return lines
}

// addHelper adds the integer variable for a split of a sum at a value, and returns its
// position and its rows.
func (f *file) addHelper(sum vector, at *big.Rat) (int, sides) {
	position := len(f.names)
	name := fmt.Sprint("split", len(f.helpers))
	terms := vector{position: whole(-1)}
	terms.addTimes(whole(1), sum)
	rows := sides{
		&line{name: name + "_lower", terms: terms, sense: atLeast, side: at},
		&line{name: name + "_upper", terms: terms, sense: atMost, side: plus(at, whole(1))},
	}
	f.names = append(f.names, name)
	f.helpers = append(f.helpers, rows)
	return position, rows
}

// derive appends a line, which must use only lines that are in the file.
func (f *file) derive(terms vector, s sense, side *big.Rat, rule string, uses ...use) *line {
	l := &line{name: fmt.Sprint("d", len(f.derived)), terms: terms, sense: s, side: side, rule: rule, uses: uses}
	f.derived = append(f.derived, l)
	return l
}

// absurdity derives 0 ≥ 1.
func (f *file) absurdity(rule string, uses ...use) *line {
	return f.derive(nil, atLeast, whole(1), rule, uses...)
}
