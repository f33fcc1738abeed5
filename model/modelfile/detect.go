package modelfile

import (
	"bytes"
	"context"
	"io"
	"regexp"

	"github.com/milp/milp/internal/textin"
)

var (
	startOfMPS     = regexp.MustCompile(`(?i)^(\*|(NAME|ROWS|OBJSEN[SC]E|OBJNAME)(\s|$))`)
	startOfLPSolve = regexp.MustCompile(`(?i)^(/\*|//|(min|max)(imi[sz]e)?\s*:)`)
	startOfNL      = regexp.MustCompile(`^[gb]\d+(\s+\d+)+\s*(#|$)`)
	startOfLP      = regexp.MustCompile(`(?i)^(\\|(min|max)(imi[sz]e|imum)?([\s\\+\[-]|$))`)
)

// detect tells the format from the first line, and returns a reader of the whole
// text. An objective without a sense is lp_solve's if a semicolon follows. What is
// none of the formats goes by its name, or else counts as CPLEX LP, and that format's
// reader says what it expected.
func detect(ctx context.Context, r io.Reader, byName Format) (Format, io.Reader) {
	format, first := LP, true
	if byName == MOF || byName == amplNL {
		format = byName
	}
	r = textin.Peek(ctx, r, func(line []byte) bool {
		switch {
		case first && byName != LP && line[0] == '{':
			format = MOF
		case first && byName != LP && startOfNL.Match(line):
			format = amplNL
		case first && byName != LP && startOfMPS.Match(line):
			format = MPS
		case first && startOfLP.Match(line):
			format = LP
		case format != LP:
		case first && startOfLPSolve.Match(line), bytes.Contains(line, []byte(";")):
			format = LPSolve
		default:
			first = false
			return true
		}
		return false
	})
	return format, r
}
