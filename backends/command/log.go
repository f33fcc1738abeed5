package command

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/milp/milp/model"
)

// The last match of each of these in a log captures the solver's bound.
var (
	cbcBound  = regexp.MustCompile(`(?m)^Lower bound: +(\S+)`)
	glpkBound = regexp.MustCompile(`(?m)^\+ *\d+: .* >= +(-?\d\S*)`)
	// otherBound is for HiGHS, SCIP, CPLEX and Gurobi.
	otherBound = regexp.MustCompile(`(?m)(?:^ *Dual [bB]ound +:?|^Current MIP best bound =|^Best objective .*, best bound) *([-+.\deE]+)`)
)

// lastMatch returns what the last match of a pattern captures, or "".
func lastMatch(pattern *regexp.Regexp, log string) string {
	matches := pattern.FindAllStringSubmatch(log, -1)
	if matches == nil {
		return ""
	}
	return matches[len(matches)-1][1]
}

// boundIn returns the bound in a log, lowered by what rounding may have added, or -Inf.
func boundIn(log string, pattern *regexp.Regexp) float64 {
	const infinite = 1e20
	text := lastMatch(pattern, log)
	bound, err := strconv.ParseFloat(text, 64)
	if err != nil || !(math.Abs(bound) < infinite) {
		return -model.Inf
	}
	if pattern == cbcBound {
		return bound - 0.0005 // it prints three decimals
	}
	return bound - 1e-9*math.Abs(bound) // the others print ten digits or more
}

// countIn returns the count that a pattern captures in a log, or 0.
func countIn(log string, pattern *regexp.Regexp) int64 {
	count, _ := strconv.ParseInt(lastMatch(pattern, log), 10, 64)
	return count
}

func containsAny(text string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}
