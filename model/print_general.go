package model

import (
	"fmt"
	"strings"
)

// String returns g as in "open -> (load <= 5)", with the names that [Var.String] gives.
func (g General) String() string { return formatGeneral(g, Var.String) }

// String returns r as in "x^2 + y^2 <= 1", with the names that [Var.String] gives.
func (r QuadRow) String() string { return formatQuadRow(r, Var.String) }

func formatQuadRow(r QuadRow, nameOf func(Var) string) string {
	if len(r.Cone) == 0 {
		return bounded(format(r.Expr, nameOf), r.Lower, r.Upper)
	}
	parts := formatEach(r.Cone, nameOf)
	return fmt.Sprintf("norm(%s) <= %s", strings.Join(parts[1:], ", "), parts[0])
}

func formatEach(xs []Expr, nameOf func(Var) string) []string {
	texts := make([]string, len(xs))
	for i, x := range xs {
		texts[i] = format(Quad{linear: x}, nameOf)
	}
	return texts
}

func formatGeneral(g General, nameOf func(Var) string) string {
	if err := g.checkShape(); err != nil {
		return "(" + err.Error() + ")"
	}
	parts := make([]string, len(g.Of))
	for i, part := range g.Of {
		parts[i] = part.bracketed(formatGeneral(part, nameOf))
	}
	args := formatEach(g.Args, nameOf)
	switch g.Op {
	case OpBinary:
		return nameOf(g.Var)
	case OpRow:
		return bounded(format(Quad{linear: g.Row.Expr}, nameOf), g.Row.Lower, g.Row.Upper)
	case OpNot:
		return "not " + parts[0]
	case OpImplies:
		return parts[0] + " -> " + parts[1]
	case OpIff:
		return parts[0] + " <-> " + parts[1]
	case OpAnd, OpOr:
		if len(parts) == 0 {
			return fmt.Sprint(g.Op == OpAnd)
		}
		return strings.Join(parts, " "+string(g.Op)+" ")
	case OpAtLeast:
		return fmt.Sprintf("at least %d of (%s)", g.Count, strings.Join(parts, ", "))
	case OpAllDifferent:
		return fmt.Sprintf("all different(%s)", strings.Join(args, ", "))
	case OpNoOverlap:
		for i := range min(len(args), len(g.Lengths)) {
			args[i] = fmt.Sprintf("%s for %v", args[i], g.Lengths[i])
		}
		return fmt.Sprintf("no overlap(%s)", strings.Join(args, ", "))
	case OpPiecewise:
		for i := range min(len(g.X), len(g.Y)) {
			args = append(args, fmt.Sprintf("(%v, %v)", g.X[i], g.Y[i]))
		}
	}
	return fmt.Sprintf("%s = %s(%s)", nameOf(g.Var), g.Op, strings.Join(args, ", "))
}

// bracketed returns the text of g as it must be within a larger formula.
func (g General) bracketed(text string) string {
	if g.Op == OpBinary || g.Op == OpNot {
		return text
	}
	return "(" + text + ")"
}
