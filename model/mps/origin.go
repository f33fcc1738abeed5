package mps

import (
	"bytes"
	"math"
)

// origin is what the comments at the top of a file say about its meaning.
type origin struct {
	// lpSolve says that lp_solve wrote the file, and wasMaximum that the model was a
	// maximisation there.
	lpSolve, wasMaximum bool
	// maximizeLine is the line of PuLP's comment that says to maximise.
	maximizeLine int
}

func (p *parser) comment(line []byte) {
	if p.seen["ROWS"] {
		return
	}
	text := bytes.ToLower(bytes.Join(bytes.Fields(line[1:]), nil))
	switch {
	case bytes.HasPrefix(text, []byte("sense:max")):
		p.origin.maximizeLine = p.at
	case bytes.HasPrefix(text, []byte("<metacreator='lp_solve")):
		p.origin.lpSolve = true
	case bytes.HasPrefix(text, []byte("<metaorigsense='max'")):
		p.origin.wasMaximum = true
	}
}

// settleSense applies the comments, unless a section has given the sense.
func (p *parser) settleSense() {
	switch {
	case p.seen["OBJSENSE"] || p.seen["OBJSENCE"]:
	case p.origin.maximizeLine > 0:
		p.draft.Maximize = true
		p.warn.Warnf(p.origin.maximizeLine, "this comment of PuLP's makes the model a maximisation; most solvers pass over it, and minimise")
	case p.origin.lpSolve && p.origin.wasMaximum:
		p.warn.Warnf(0, "lp_solve wrote this maximisation as a minimisation, and so it is read: flip the sign of its value")
	}
}

// setConstant takes the right-hand side of the objective row.
func (p *parser) setConstant(e pair) {
	if math.IsInf(e.value, 0) {
		e.value, _ = number(e.text)
	}
	p.draft.Constant = 0 - e.value
	switch {
	case e.value == 0:
	case !p.origin.lpSolve:
		p.warn.Warnf(p.at, "the objective row has the right-hand side %v, read as the constant %v; GLPK and lp_solve take the other sign", e.value, -e.value)
	case p.draft.Maximize && p.origin.wasMaximum:
		p.warn.Warnf(p.at, "the objective's constant is read as %v, since lp_solve negates it when it writes a maximisation; lp_solve itself reads back %v", -e.value, e.value)
	default:
		p.draft.Constant = e.value
	}
}
