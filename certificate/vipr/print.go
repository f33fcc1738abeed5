package vipr

import (
	"bufio"
	"fmt"
	"io"
	"slices"
)

// printer leaves errors with its writer, which keeps the first for Flush.
type printer struct{ *bufio.Writer }

func (f *file) print(w io.Writer) error {
	p := printer{bufio.NewWriter(w)}
	fmt.Fprintln(p, "% VIPR certificate")
	if f.a.Constant != 0 {
		fmt.Fprintf(p, "%% The objective lacks its constant, %v.\n", f.a.Constant)
	}
	if len(f.helpers) > 0 {
		fmt.Fprintf(p, "%% The last %d variables are not the model's. Each rounds a sum down, and restricts nothing.\n", len(f.helpers))
	}
	fmt.Fprintln(p, "VER 1.0")
	p.variables(f)

	direction := "min"
	if f.a.Maximize {
		direction = "max"
	}
	fmt.Fprintf(p, "OBJ %s\n", direction)
	p.vector(f.objective)

	bounds := linesOf(f.bounds)
	constraints := slices.Concat(bounds, linesOf(f.rows), linesOf(f.helpers))
	for number, l := range slices.Concat(constraints, f.derived) {
		l.number = number
	}
	fmt.Fprintf(p, "\nCON %d %d\n", len(constraints), len(bounds))
	for _, l := range constraints {
		p.head(l)
		p.vector(l.terms)
		fmt.Fprintln(p)
	}
	p.claim(f)
	p.derivations(f)
	return p.Flush()
}

func (p printer) variables(f *file) {
	fmt.Fprintln(p, "VAR", len(f.names))
	var integers []int
	for j, name := range f.names {
		fmt.Fprintln(p, name)
		if j >= len(f.a.Kind) || f.a.Kind[j].IsInteger() {
			integers = append(integers, j)
		}
	}
	fmt.Fprintln(p, "INT", len(integers))
	for _, j := range integers {
		fmt.Fprintln(p, j)
	}
}

func (p printer) vector(v vector) {
	fmt.Fprint(p, len(v))
	for _, j := range v.positions() {
		fmt.Fprintf(p, " %d %s", j, v[j].RatString())
	}
}

func (p printer) head(l *line) {
	fmt.Fprintf(p, "%s %c %s ", l.name, "LEG"[l.sense-atMost], l.side.RatString())
}

// conclusion returns the last line, and whether it bounds the objective. Otherwise it
// says that there is no solution.
func (f *file) conclusion() (l *line, isBound bool) {
	l = f.derived[len(f.derived)-1]
	return l, l.terms != nil
}

func (p printer) claim(f *file) {
	conclusion, isBound := f.conclusion()
	reached := "inf"
	if f.a.Maximize {
		reached = "-inf"
	}
	if f.solution != nil {
		reached = f.objective.dot(f.solution).RatString()
	}
	switch {
	case !isBound:
		fmt.Fprintln(p, "RTP infeas")
	case f.a.Maximize:
		fmt.Fprintln(p, "RTP range", reached, conclusion.side.RatString())
	default:
		fmt.Fprintln(p, "RTP range", conclusion.side.RatString(), reached)
	}
	if f.solution == nil {
		fmt.Fprintln(p, "SOL 0")
		return
	}
	fmt.Fprint(p, "SOL 1\nbest ")
	p.vector(f.solution)
	fmt.Fprintln(p)
}

func (p printer) derivations(f *file) {
	conclusion, isBound := f.conclusion()
	fmt.Fprintln(p, "DER", len(f.derived))
	for _, l := range f.derived {
		p.head(l)
		if l == conclusion && isBound {
			fmt.Fprint(p, "OBJ")
		} else {
			p.vector(l.terms)
		}
		fmt.Fprint(p, " { ", l.rule)
		if l.rule == "lin" || l.rule == "rnd" {
			fmt.Fprint(p, " ", len(l.uses))
		}
		for _, u := range l.uses {
			fmt.Fprint(p, " ", u.line.number)
			if u.weight != nil {
				fmt.Fprint(p, " ", u.weight.RatString())
			}
		}
		fmt.Fprintln(p, " } -1")
	}
}
