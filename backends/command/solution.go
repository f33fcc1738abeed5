package command

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/setting"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/solfile"
)

// readAny returns the claim of a solver that we know only by what it has written.
func readAny(ctx context.Context, j *job) (driver.Outcome, error) {
	text, err := j.readFile(solutionFile)
	if err != nil && !errors.Is(err, errNoFile) {
		return stopped(), err
	}
	file := strings.ReplaceAll(string(text), "\r\n", "\n")
	c := claimIn(file, j.Output)
	if !c.hasPoint {
		return c.Outcome, nil
	}
	if err != nil {
		return stopped(), err
	}
	c.Point, err = readPoint(ctx, j, text)
	if err != nil {
		return stopped(), err
	}
	if c.Status != driver.Optimal {
		return c.Outcome, nil
	}
	// A solver's own gap may be wider than the one that was asked for.
	if j.isInteger && c.withinItsGap && !j.target().Met(j.a.Objective(c.Point), c.Bound) {
		c.Status, c.Stop = driver.Unknown, driver.StopSolverLimit
		return c.Outcome, nil
	}
	return j.optimal(c.Point, c.Bound), nil
}

// claim is what a solver says of its run.
type claim struct {
	driver.Outcome
	hasPoint bool
	// withinItsGap says that "optimal" counts only as far as the bound bears it out.
	withinItsGap bool
}

var (
	cbcHeading   = regexp.MustCompile(`\A[A-Z][\w ()-]* - objective value`)
	highsHeading = regexp.MustCompile(`\AModel status\n(.*)`)
	scipHeading  = regexp.MustCompile(`\Asolution status: (.*)`)
	cplexHeading = regexp.MustCompile(`solutionStatusString="([^"]*)"`)
	// These are in the log. Where there is no point, neither solver writes a file.
	cplexVerdict  = regexp.MustCompile(`(?m)^(?:CPLEX> )*(?:MIP|Presolve|(?:Dual|Primal) simplex|Barrier) - ([^:\n]*)`)
	gurobiVerdict = regexp.MustCompile(`(?m)^(Optimal (?:solution found|objective)|Model is (?:infeasible|unbounded).*|(?:Infeasible|Unbounded).* model|Time limit reached)`)
)

func claimIn(file, log string) (c claim) {
	heading, _, _ := strings.Cut(file, "\n")
	switch {
	case cbcHeading.MatchString(heading):
		c.Outcome, c.hasPoint = cbcClaim(heading, log)
		c.withinItsGap = strings.Contains(heading, "within gap")
	case glpkStatus.MatchString(file):
		c.Outcome, c.hasPoint = glpkClaim(file, log)
		c.withinItsGap = strings.Contains(log, "MIP GAP TOLERANCE REACHED")
	case highsHeading.MatchString(file):
		c = claimOf(lastMatch(highsHeading, file), log)
		c.hasPoint = c.hasPoint && !strings.Contains(file, "# Primal solution values\nNone")
	case scipHeading.MatchString(file):
		c = claimOf(lastMatch(scipHeading, file), log)
		c.hasPoint = c.hasPoint && !strings.Contains(file, "no solution available")
		c.withinItsGap = strings.Contains(heading, "gap limit")
	case cplexHeading.MatchString(file):
		c = claimOf(lastMatch(cplexHeading, file), log)
		c.withinItsGap = lastMatch(cplexHeading, file) != "integer optimal solution"
	default:
		c = claimOf(lastMatch(gurobiVerdict, log)+lastMatch(cplexVerdict, log), log)
		c.hasPoint = c.hasPoint && (file != "" || c.Stop != driver.StopTimeLimit)
	}
	return c
}

// claimOf reads a status in words. One that it does not know, or none, claims only a point.
func claimOf(status, log string) claim {
	c := claim{Outcome: stopped()}
	switch status = strings.ToLower(status); {
	case strings.Contains(status, "time limit"):
		c.Stop = driver.StopTimeLimit
	case strings.HasPrefix(status, "optimal"), containsAny(status, "integer optimal", "gap limit"):
		c.Status = driver.Optimal
	case containsAny(status, "limit", "interrupt", "abort"):
		c.Stop = driver.StopSolverLimit
	case containsAny(status, "unbounded", "dual infeasible"):
		c.Status = driver.Unbounded
		return c
	case strings.Contains(status, "infeasible"):
		c.Status = driver.Infeasible
		return c
	default:
		c.Stop = driver.StopSolverLimit
	}
	c.Bound, c.hasPoint, c.withinItsGap = boundIn(log, otherBound), true, true
	return c
}

// statedObjective is in the heading of the formats that leave out zeros.
var statedObjective = regexp.MustCompile(`(?m)(?:\A.* - objective value|^objective value:|^=obj=) +(\S+)`)

// readPoint returns the point in a solution file, unless there are signs that it is not whole.
func readPoint(ctx context.Context, j *job, file []byte) (model.Point, error) {
	if !bytes.HasSuffix(file, []byte("\n")) && !bytes.HasSuffix(file, []byte(">")) {
		return nil, fmt.Errorf("%w: its last line has no end", errCutShort)
	}
	solution, err := solfile.Read(ctx, bytes.NewReader(file), j.written, solfile.ReadOptions{File: solutionFile})
	if err != nil {
		return nil, fmt.Errorf("wrote a solution file that cannot be read: %w", err)
	}
	if missing := len(solution.Omitted); missing > 0 {
		return nil, fmt.Errorf("%w: %d of the %d variables have no value", errCutShort, missing, len(solution.Point))
	}
	stated, isStated := setting.Float(lastMatch(statedObjective, string(file)))
	size := 1.0
	for k, x := range solution.Point {
		size += math.Abs(j.a.Cost[k]) * max(math.Abs(x), 1)
	}
	if value := j.a.Objective(solution.Point); isStated && math.Abs(value-stated) > 1e-5*(size+math.Abs(stated)) {
		return nil, fmt.Errorf("%w: it states the objective %v, and its values give %v", errCutShort, stated, value)
	}
	return solution.Point, nil
}
