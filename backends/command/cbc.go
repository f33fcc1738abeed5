package command

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/setting"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// CBC returns the backend "cbc", which runs the program cbc from the PATH. [backends.Native]
// takes maxNodes, maxSolutions and strongBranching, which are counts, and cuts, heuristics,
// preprocess and presolve, which are on or off.
func CBC() Solver {
	banner := regexp.MustCompile(`Version: +(\S+)`)
	return Solver{"cbc", cbc{installation{"cbc", "-quit", banner, "coinor-cbc", "cbc"}}}
}

type cbc struct{ installation }

// valuesFile has every number in full, where CBC's text has eight digits.
const valuesFile = "solution.bin"

var (
	cbcCounts   = []string{"maxNodes", "maxSolutions", "strongBranching"}
	cbcSwitches = []string{"cuts", "heuristics", "preprocess", "presolve"}
)

func (cbc) arguments(j *job) ([]string, error) {
	o := j.o
	j.hasLimit = true
	args := []string{mpsFile, "-timeMode", "elapsed"}
	set := func(name string, value any) { args = append(args, "-"+name, fmt.Sprint(value)) }
	set("seconds", j.seconds()+0.02)
	set("ratioGap", o.Gap/(1+o.Gap)) // CBC's is a fraction of the bound, if that is the larger
	set("allowableGap", o.AbsoluteGap)
	set("increment", 1e-7) // by default it skips points that are better by less than 1e-5
	if seed := o.Seed & math.MaxInt32; seed != 0 {
		set("randomCbcSeed", seed)
	}
	if o.Cutoff != nil && j.isInteger && math.Abs(*o.Cutoff) < 1e20 {
		set("cutoff", *o.Cutoff+tolerance.Slack(*o.Cutoff))
	}
	if o.Tolerance > 0 {
		set("integerTolerance", min(o.Tolerance, 1e-7))
		set("primalTolerance", min(o.Tolerance, 1e-7))
		set("dualTolerance", min(o.Tolerance, 1e-7))
	}
	for _, name := range slices.Sorted(maps.Keys(o.Native)) {
		value, err := cbcValue(name, o.Native[name])
		if err != nil {
			return nil, err
		}
		set(name, value)
	}
	if o.SecondPath {
		for _, name := range cbcSwitches {
			set(name, "off")
		}
	}
	return append(args, "-solve", "-solution", solutionFile, "-saveSolution", valuesFile), nil
}

// cbcValue checks an option, since CBC passes over what it does not understand.
func cbcValue(name string, value any) (any, error) {
	switch {
	case slices.Contains(cbcCounts, name):
		if count, ok := setting.Int(value, 32); ok && count >= 0 {
			return count, nil
		}
	case slices.Contains(cbcSwitches, name):
		if on, ok := setting.Bool(value); ok {
			return map[bool]string{true: "on", false: "off"}[on], nil
		}
	default:
		return nil, unknownOption("CBC", name, slices.Concat(cbcCounts, cbcSwitches))
	}
	return nil, fmt.Errorf("%w: CBC's %s does not take the value %v", driver.ErrOption, name, value)
}

func unknownOption(solver, name string, known []string) error {
	return fmt.Errorf("%w: %s is not among the options of %s that can be set: %s; for others, give a command line of your own",
		driver.ErrOption, name, solver, strings.Join(known, ", "))
}

func (cbc) ignored(o driver.Options) []string { return ignoredByKnown(o) }

func ignoredByKnown(o driver.Options) (names []string) {
	if o.Threads > 1 {
		names = append(names, "threads: it uses one")
	}
	if o.Start != nil {
		names = append(names, startIgnored)
	}
	return names
}

const startIgnored = "start: it is kept as a fallback only"

var (
	cbcNodes      = regexp.MustCompile(`(?m)^Enumerated nodes: +(\d+)`)
	cbcIterations = regexp.MustCompile(`(?m)^Total iterations: +(\d+)`)
)

func (cbc) read(_ context.Context, j *job) (driver.Outcome, error) {
	text, err := j.readFile(solutionFile)
	if err != nil {
		return stopped(), err
	}
	point, duals, err := readCBCValues(j)
	if err != nil {
		return stopped(), err
	}
	heading, _, _ := strings.Cut(string(text), "\n")
	out, hasPoint := cbcClaim(heading, j.Output)
	switch {
	case strings.Contains(heading, "difficulties"), strings.HasPrefix(heading, "Status unknown"):
		return stopped(), fmt.Errorf("reports %q", heading)
	case out.Status == driver.Optimal:
		out = j.optimal(point, out.Bound)
		out.Duals = j.duals(duals)
	case hasPoint && j.isInteger:
		out.Point = point
	}
	out.Nodes, out.Iterations = countIn(j.Output, cbcNodes), countIn(j.Output, cbcIterations)
	return out, nil
}

// cbcClaim reads the first line of CBC's solution file, and its log.
func cbcClaim(heading, log string) (out driver.Outcome, hasPoint bool) {
	out = stopped()
	status, _, _ := strings.Cut(heading, " - ")
	switch {
	case status == "Infeasible", status == "Integer infeasible":
		out.Status = driver.Infeasible
		return out, false
	case status == "Unbounded":
		out.Status = driver.Unbounded
		return out, false
	case strings.HasPrefix(status, "Optimal"):
		out.Status = driver.Optimal
	case strings.HasPrefix(status, "Stopped on time"):
		out.Stop = driver.StopTimeLimit
	case strings.Contains(log, "Stopped on node limit"):
		out.Stop = driver.StopNodeLimit
	default:
		out.Stop = driver.StopSolverLimit
	}
	out.Bound = boundIn(log, cbcBound)
	return out, !strings.Contains(status, "no integer solution")
}

// readCBCValues reads the file of saveSolution: the counts of rows and columns, the objective,
// the rows' sums and duals, and the columns' values and reduced costs.
func readCBCValues(j *job) (point model.Point, duals []float64, err error) {
	data, err := j.readFile(valuesFile)
	if err != nil {
		return nil, nil, err
	}
	var head struct {
		Rows, Columns uint32
		Objective     float64
	}
	r := bytes.NewReader(data)
	if binary.Read(r, binary.NativeEndian, &head) != nil {
		return nil, nil, errCutShort
	}
	rows, columns := int(head.Rows), int(head.Columns)
	numbers := make([]float64, r.Len()/8)
	if len(numbers) != 2*(rows+columns) || columns < len(j.a.Cost) || binary.Read(r, binary.NativeEndian, numbers) != nil {
		return nil, nil, errCutShort
	}
	return slices.Clone(numbers[2*rows:][:len(j.a.Cost)]), numbers[rows : 2*rows], nil
}
