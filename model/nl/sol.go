package nl

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/milp/milp/model"
)

// Code is AMPL's solve_result_num, which tells the caller how a solve ended.
type Code int

// The codes.
const (
	Solved     Code = 0
	Infeasible Code = 200
	Unbounded  Code = 300
	Limit      Code = 400 // stopped early, with or without a point
	Failure    Code = 500
)

// Solution is the answer to a [Problem].
type Solution struct {
	Code Code
	// Message is shown to the caller's user.
	Message string
	// Point has a value for each variable of the problem's model, or is nil.
	Point model.Point
	// Dual, which may be nil, returns the rate at which the optimum changes with a
	// row's right-hand side. Unless every constraint has a finite one, none is written.
	Dual func(model.Row) float64
}

// WriteSolution writes s as a .sol file, in text form.
func (p *Problem) WriteSolution(w io.Writer, s Solution) error {
	if len(s.Point) > 0 && len(s.Point) < p.vars {
		return fmt.Errorf("the point has %d values for %d variables", len(s.Point), p.vars)
	}
	duals, values := p.duals(s.Dual), s.Point[:min(len(s.Point), p.vars)]
	// A blank line ends the message, so it is kept to one.
	message := cmp.Or(strings.Join(strings.Fields(s.Message), " "), "milp")
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s\n\nOptions\n3\n1\n1\n0\n", message)
	fmt.Fprintf(out, "%d\n%d\n%d\n%d\n", len(p.rows), len(duals), p.vars, len(values))
	for _, x := range append(duals, values...) {
		fmt.Fprintln(out, x)
	}
	fmt.Fprintf(out, "objno 0 %d\n", s.Code)
	return out.Flush()
}

func (p *Problem) duals(dual func(model.Row) float64) (duals []float64) {
	if dual == nil {
		return nil
	}
	for _, r := range p.rows {
		if !p.Model.HasRow(r) {
			return nil
		}
		value := dual(r)
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return nil
		}
		duals = append(duals, value)
	}
	return duals
}
