package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// LaTeX returns the model as an align* environment, which needs the packages amsmath
// and amssymb. It has a line for each constraint, with its name, and one for each run
// of variables with the same domain. The indices in a name become a subscript.
func (m *Model) LaTeX() string {
	a, t := m.settled(), typesetter{m}
	sense := `\min`
	if a.Maximize {
		sense = `\max`
	}
	lines := []string{sense + ` \quad & ` + t.quad(m.QuadObjective())}
	add := func(body, name string) {
		line := "& " + body
		if len(lines) == 1 {
			line = `\text{s.t.} \quad ` + line
		}
		if name != "" {
			line += ` && \text{(` + latexEscapes.Replace(name) + `)}`
		}
		lines = append(lines, line)
	}
	for i := range m.NumRows() {
		if r := m.Row(i); m.HasRow(r) {
			add(t.row(m.Constraint(r)), m.RowName(r))
		}
	}
	for _, r := range a.QuadRows {
		add(t.quadRow(r), r.Name)
	}
	for _, g := range a.Generals {
		add(t.general(g), g.Name)
	}
	for _, c := range a.Indicators {
		add(t.indicator(c), c.Name)
	}
	for _, s := range a.Sets {
		add(latexCall(fmt.Sprint("SOS", s.Type), t.each(asExprs(s.Vars))), s.Name)
	}
	for _, line := range t.domains() {
		add(line, "")
	}
	return "\\begin{align*}\n" + strings.Join(lines, " \\\\\n") + "\n\\end{align*}\n"
}

// typesetter writes the parts of a model in LaTeX's math mode.
type typesetter struct{ model *Model }

var latexEscapes = strings.NewReplacer(
	`\`, `\textbackslash{}`, `^`, `\textasciicircum{}`, `~`, `\textasciitilde{}`, `<`, `\textless{}`, `>`, `\textgreater{}`, `|`, `\textbar{}`,
	`{`, `\{`, `}`, `\}`, `_`, `\_`, `$`, `\$`, `&`, `\&`, `#`, `\#`, `%`, `\%`, "\n", " ")

func (t typesetter) variable(v Var) string {
	stem, index := t.model.VarName(v), ""
	if before, after, found := strings.Cut(stem, "["); found && strings.HasSuffix(after, "]") {
		stem = before
		index = strings.TrimSuffix(after, "]")
	}
	isLetter := len(stem) == 1 && stem[0] < utf8.RuneSelf && unicode.IsLetter(rune(stem[0]))
	if !isLetter {
		stem = `\textit{` + latexEscapes.Replace(stem) + `}`
	}
	switch {
	case index == "":
		return stem
	case strings.Trim(index, "0123456789,-") == "":
		return stem + "_{" + index + "}"
	}
	return stem + `_{\text{` + latexEscapes.Replace(index) + "}}"
}

func latexNumber(x float64) string {
	if math.IsInf(x, 0) {
		return strings.NewReplacer("+", "", "Inf", `\infty`).Replace(fmt.Sprint(x))
	}
	mantissa, exponent, scientific := strings.Cut(fmt.Sprint(x+0), "e")
	if !scientific {
		return mantissa
	}
	power, _ := strconv.Atoi(exponent) // fmt wrote it
	return fmt.Sprintf(`%s \cdot 10^{%d}`, mantissa, power)
}

func latexCall(name string, args []string) string {
	return `\operatorname{` + name + `}(` + strings.Join(args, ", ") + `)`
}

func (t typesetter) quad(q Quad) string {
	return notation{t.variable, latexNumber, `\,`, `\,`}.sum(q)
}

func (t typesetter) each(xs []Expr) []string {
	texts := make([]string, len(xs))
	for i, x := range xs {
		texts[i] = t.quad(Quad{linear: x})
	}
	return texts
}

func latexBounded(body string, lower, upper float64) string {
	switch {
	case lower == upper:
		return body + " = " + latexNumber(lower)
	case finite(lower) && finite(upper):
		return latexNumber(lower) + ` \le ` + body + ` \le ` + latexNumber(upper)
	case finite(lower):
		return body + ` \ge ` + latexNumber(lower)
	}
	return body + ` \le ` + latexNumber(upper)
}

func (t typesetter) row(c Constraint) string {
	return latexBounded(t.quad(Quad{linear: c.Expr}), c.Lower, c.Upper)
}

func (t typesetter) quadRow(r QuadRow) string {
	if len(r.Cone) == 0 {
		return latexBounded(t.quad(r.Expr), r.Lower, r.Upper)
	}
	parts := t.each(r.Cone)
	return `\lVert (` + strings.Join(parts[1:], ", ") + `) \rVert_2 \le ` + parts[0]
}

func (t typesetter) indicator(c Indicator) string {
	value := " = 0"
	if c.Is {
		value = " = 1"
	}
	return t.variable(c.If) + value + ` \implies ` + t.row(c.Then)
}

func (t typesetter) general(g General) string {
	parts := make([]string, len(g.Of))
	for i, part := range g.Of {
		parts[i] = part.bracketed(t.general(part))
	}
	args := t.each(g.Args)
	switch g.Op {
	case OpBinary:
		return t.variable(g.Var)
	case OpRow:
		return t.row(g.Row)
	case OpNot:
		return `\lnot ` + parts[0]
	case OpImplies:
		return parts[0] + ` \implies ` + parts[1]
	case OpIff:
		return parts[0] + ` \iff ` + parts[1]
	case OpAnd:
		return cmp.Or(strings.Join(parts, ` \land `), `\top`)
	case OpOr:
		return cmp.Or(strings.Join(parts, ` \lor `), `\bot`)
	case OpAtLeast:
		return latexCall("atleast", append([]string{strconv.Itoa(g.Count)}, parts...))
	case OpAllDifferent:
		return latexCall("alldifferent", args)
	case OpNoOverlap:
		for i, length := range g.Lengths {
			args[i] = "(" + args[i] + ", " + latexNumber(length) + ")"
		}
		return latexCall("nooverlap", args)
	case OpAbs:
		return t.variable(g.Var) + ` = \lvert ` + args[0] + ` \rvert`
	case OpPiecewise:
		for i, x := range g.X {
			args = append(args, "("+latexNumber(x)+", "+latexNumber(g.Y[i])+")")
		}
	}
	return t.variable(g.Var) + " = " + latexCall(string(g.Op), args)
}

// domains returns a line for each run of variables that have the same domain.
func (t typesetter) domains() (lines []string) {
	const mostInLine = 6
	var names []string
	var shared string
	flush := func() {
		for some := range slices.Chunk(names, mostInLine) {
			lines = append(lines, strings.Join(some, ", ")+` \in `+shared)
		}
		names = nil
	}
	a := &t.model.arrays
	for j, kind := range a.Kind {
		if t.model.removedVar(j) {
			continue
		}
		if own := (domain{kind, a.Lower[j], a.Upper[j]}).latex(); own != shared {
			flush()
			shared = own
		}
		names = append(names, t.variable(t.model.Var(j)))
	}
	flush()
	return lines
}

func (d domain) latex() string {
	if d == (domain{Integer, 0, 1}) {
		return `\{0, 1\}`
	}
	opening, closing := "[", "]"
	if !finite(d.lower) {
		opening = "("
	}
	if !finite(d.upper) {
		closing = ")"
	}
	set := opening + latexNumber(d.lower) + ", " + latexNumber(d.upper) + closing
	if d.kind.IsInteger() {
		set = `\mathbb{Z} \cap ` + set
	}
	if d.kind.IsSemi() {
		set = `\{0\} \cup ` + set
	}
	return set
}
