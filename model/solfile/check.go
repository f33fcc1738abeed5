package solfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/milp/milp/model"
)

const (
	// tolerance is a little over the 1e-6 that solvers keep.
	tolerance = 1e-5
	// wholeWithin is how far from a whole number an integer may be printed.
	wholeWithin = 1e-4
)

// Rounded returns a copy of the point with the integers of m made whole.
func (s Solution) Rounded(m *model.Model) model.Point {
	point := slices.Clone(s.Point)
	for j, kind := range m.Arrays().Kind {
		if kind.IsInteger() && j < len(point) {
			point[j] = math.Round(point[j]) + 0
		}
	}
	return point
}

// Check returns an error that wraps [model.ErrViolated] unless the point, with its
// integers rounded, is feasible in m. Unlike [model.Model.Check], it gives large
// numbers no leave to miss: only a continuous value that was rounded among its
// decimals may be off, by half its last digit. If the point needs that, the remark
// says where it needs it most.
func (s Solution) Check(m *model.Model) (remark string, err error) {
	if len(s.Point) != m.NumVars() {
		return "", fmt.Errorf("%w: it has %d values for %d variables", model.ErrViolated, len(s.Point), m.NumVars())
	}
	c := &checker{Solution: s, a: m.Arrays(), point: s.Rounded(m)}
	c.estimateRounding()
	one := []float64{1}
	for j, x := range s.Point {
		name := func() string { return m.VarName(m.Var(j)) }
		if math.IsNaN(x) || math.IsInf(x, 0) || math.Abs(x-c.point[j]) > wholeWithin {
			return "", fmt.Errorf("%w: %s = %v is not whole, or not finite", model.ErrViolated, name(), x)
		}
		if !c.a.Kind[j].IsSemi() || math.Abs(c.point[j]) > tolerance {
			c.test(name, []int32{int32(j)}, one, c.a.Lower[j], c.a.Upper[j])
		}
	}
	for i, lower := range c.a.RowLower {
		from, to := c.a.Start[i], c.a.Start[i+1]
		c.test(func() string { return "row " + m.RowName(m.Row(i)) }, c.a.Index[from:to], c.a.Value[from:to], lower, c.a.RowUpper[i])
	}
	for _, in := range c.a.Indicators {
		var columns []int32
		var coefs []float64
		for _, t := range in.Then.Expr.Terms() {
			columns = append(columns, int32(t.Var.Index()))
			coefs = append(coefs, t.Coef)
		}
		if c.point.Bool(in.If) == in.Is {
			c.test(func() string { return "indicator " + in.Name }, columns, coefs, in.Then.Lower, in.Then.Upper)
		}
	}
	if err := cmp.Or(c.err, checkSets(m, c.point), c.checkNonlinear(m)); err != nil {
		return "", err
	}
	return c.remark, nil
}

type checker struct {
	Solution
	a     model.Arrays
	point model.Point
	// doubt is half the last digit of each value, if the values look rounded.
	doubt []float64

	err    error
	remark string
	worst  float64
}

// printedDigits counts the significant digits of a number's text.
func printedDigits(text string) int {
	mantissa, _, _ := strings.Cut(strings.ToLower(text), "e")
	return len(strings.TrimLeft(strings.NewReplacer(".", "", ",", "").Replace(mantissa), "+-0"))
}

// shortest returns the digits of the shortest text for x, and the power of ten of the first.
func shortest(x float64) (digits, power int) {
	var buffer [32]byte
	mantissa, exponent, _ := strings.Cut(string(strconv.AppendFloat(buffer[:0], math.Abs(x), 'e', -1, 64)), "e")
	power, _ = strconv.Atoi(exponent)
	return max(len(mantissa)-1, 1), power
}

// estimateRounding goes by the values themselves, so that a point is judged alike
// after it is saved in another form. What the file tells can only narrow the doubt.
// Values with few digits are taken to be exact.
func (c *checker) estimateRounding() {
	const fewestDigits, fewestDecimals = 6, 4
	var digits, decimals int
	for _, x := range c.point {
		d, power := shortest(x)
		digits, decimals = max(digits, d), max(decimals, d-1-power)
	}
	if digits < fewestDigits && decimals < fewestDecimals {
		return
	}
	c.digits = max(c.digits, digits, fewestDigits)
	c.doubt = make([]float64, len(c.point))
	for j, x := range c.point {
		if x != 0 {
			_, power := shortest(x)
			c.doubt[j] = math.Pow10(power+1-c.digits) / 2
		}
		// A program that is not known may print a fixed number of decimals.
		if c.writer == "" && decimals >= fewestDecimals && x != math.Trunc(x) {
			c.doubt[j] = max(c.doubt[j], math.Pow10(-decimals)/2)
		}
	}
}

func (c *checker) test(name func() string, columns []int32, coefs []float64, lower, upper float64) {
	var sum, whole, continuous, allowed, unknown float64
	for k, j := range columns {
		term, integer := coefs[k]*c.point[j], c.a.Kind[j].IsInteger()
		sum += term
		if integer {
			whole += math.Abs(term)
		} else {
			continuous += math.Abs(term)
		}
		switch {
		case c.doubt == nil:
		case c.doubt[j] < 0.5 && !integer:
			allowed += math.Abs(coefs[k]) * c.doubt[j]
		case c.doubt[j] > 0.5 || !integer:
			unknown += math.Abs(coefs[k]) * c.doubt[j]
		}
	}
	// Sums in floating point are not exact, here or in the solver.
	noise := tolerance + 2e-14*whole + max(2e-12*continuous, min(2e-9*continuous, 1e-3))
	miss := max(lower-sum, sum-upper)
	if miss <= noise && !math.IsInf(sum, 0) || c.err != nil {
		return
	}
	where := func() string { return fmt.Sprintf("%s is %v, outside [%v, %v]", name(), sum, lower, upper) }
	switch {
	case !(miss <= noise+allowed+unknown) || math.IsInf(sum, 0):
		c.err = fmt.Errorf("%w: %s", model.ErrViolated, where())
	case miss > noise+allowed:
		c.err = fmt.Errorf("%w as printed: %s; %s kept only %d digits, too few for numbers this large, so the solver's own point may be feasible",
			model.ErrViolated, where(), cmp.Or(c.writer, "the file"), c.digits)
	case miss > c.worst:
		c.worst = miss
		c.remark = fmt.Sprintf("%s is missed by %.2g as printed, which the rounding of the printed values explains", name(), miss)
	}
}

func checkSets(m *model.Model, point model.Point) error {
	for _, s := range m.Sets() {
		first := -1
		for i, v := range s.Vars {
			switch {
			case math.Abs(point.Value(v)) <= tolerance:
			case first < 0:
				first = i
			case i-first >= s.Type:
				return fmt.Errorf("%w: set %s has both %s and %s nonzero", model.ErrViolated, s.Name, m.VarName(s.Vars[first]), m.VarName(v))
			}
		}
	}
	return nil
}

// checkNonlinear leaves quadratic rows and general constraints to the model's own
// check, in a copy without the constraints that have been judged already.
func (c *checker) checkNonlinear(m *model.Model) error {
	if len(c.a.QuadRows)+len(c.a.Generals) == 0 {
		return nil
	}
	rest := m.Clone()
	rest.DropSpecial()
	for i := range m.NumRows() {
		if row := m.Row(i); m.HasRow(row) {
			rest.SetRowBounds(row, -model.Inf, model.Inf)
		}
	}
	for _, r := range c.a.QuadRows {
		rest.AddQuad(r.Name, r)
	}
	for _, g := range c.a.Generals {
		rest.Require(g.Name, g)
	}
	// A constraint has several rounded values, but the leave for them stays small.
	const valuesPerConstraint, mostLeave = 10, 1e-3
	leave := 0.0
	for j, doubt := range c.doubt {
		if !c.a.Kind[j].IsInteger() {
			leave = max(leave, valuesPerConstraint*doubt)
		}
	}
	return rest.Check(c.point, tolerance+min(leave, mostLeave))
}
