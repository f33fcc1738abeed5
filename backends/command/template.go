package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/milp/milp/backends/driver"
)

// New returns a backend of that name which runs a command line, such as
//
//	gurobi_cl TimeLimit={seconds} MIPGap={gap} ResultFile={solution} {model}
//
// The line is split at spaces, except within single or double quotes. Nothing else in it is
// special, apart from these places, of which it needs one for the model and one for the solution:
//
//	{model}     the path of the model, as free MPS
//	{model.lp}  the same, in the CPLEX LP format
//	{solution}  the path to which the command writes its solution
//	{seconds}   the time limit, as a whole number
//	{gap}       the relative gap, as a fraction
//	{threads}   the number of threads
//	{seed}      the seed
//
// The solution may be in any format that package solfile reads. The status is taken from the
// file or the log, in the words of CBC, CPLEX, GLPK, Gurobi, HiGHS or SCIP. Any other solver's
// point counts as feasible, and no more. An error wraps [backends.ErrOption]. The program
// is looked for on first use.
func New(name, line string) (Solver, error) {
	words, err := split(line)
	if err == nil {
		err = template(words).validate()
	}
	if err != nil {
		return Solver{}, fmt.Errorf("%w: the command line %w", driver.ErrOption, err)
	}
	return Solver{name, template(words)}, nil
}

// template is a program and its arguments, with their places still open.
type template []string

var (
	places = []string{"{model}", "{model.lp}", "{solution}", "{seconds}", "{gap}", "{threads}", "{seed}"}
	place  = regexp.MustCompile(`\{[\w.-]+\}`)
)

// split gives a backslash no meaning, so that Windows paths can be written as they are.
func split(line string) (words []string, err error) {
	var word strings.Builder
	var quote rune
	inWord := false
	for _, r := range line + " " {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote, inWord = r, true
		case quote != 0 || !unicode.IsSpace(r):
			word.WriteRune(r)
			inWord = true
		case inWord:
			words = append(words, word.String())
			word.Reset()
			inWord = false
		}
	}
	if quote != 0 {
		return nil, fmt.Errorf("has a %c that is not closed", quote)
	}
	return words, nil
}

func (t template) validate() error {
	if len(t) == 0 {
		return errors.New("is empty")
	}
	for _, word := range t {
		if slices.Contains([]string{"|", ">", ">>", "<", "2>", "2>&1", "&&", "||", ";"}, word) {
			return fmt.Errorf("has %q, but no shell runs it; put the steps in a script, and name that", word)
		}
		for _, found := range place.FindAllString(word, -1) {
			if !slices.Contains(places, found) {
				return fmt.Errorf("has the unknown place %s; there are %s", found, strings.Join(places, ", "))
			}
		}
	}
	if t.has("{model}") == t.has("{model.lp}") {
		return errors.New("needs either {model} or {model.lp}, where the model's path goes")
	}
	if !t.has("{solution}") {
		return errors.New("needs {solution}, where the path of the solution file goes")
	}
	return nil
}

func (t template) has(place string) bool {
	return slices.ContainsFunc(t[1:], func(word string) bool { return strings.Contains(word, place) })
}

func (t template) find() (path, version string, err error) {
	path, err = lookPath(t[0])
	return path, filepath.Base(t[0]), err
}

func (t template) arguments(j *job) (args []string, err error) {
	if len(j.o.Native) > 0 {
		return nil, fmt.Errorf("%w: %s: put the solver's own options in its command line", driver.ErrOption, slices.Sorted(maps.Keys(j.o.Native))[0])
	}
	if t.has("{model.lp}") {
		j.modelFile = lpFile
	}
	j.hasLimit = t.has("{seconds}")
	fill := strings.NewReplacer(
		"{model}", j.path(mpsFile),
		"{model.lp}", j.path(lpFile),
		"{solution}", j.path(solutionFile),
		"{seconds}", j.wholeSeconds(),
		"{gap}", strconv.FormatFloat(j.o.Gap, 'f', -1, 64),
		"{threads}", strconv.Itoa(cmp.Or(j.o.Threads, runtime.GOMAXPROCS(0))),
		"{seed}", strconv.Itoa(j.o.Seed&math.MaxInt32),
	)
	for _, word := range t[1:] {
		args = append(args, fill.Replace(word))
	}
	return args, nil
}

func (t template) read(ctx context.Context, j *job) (driver.Outcome, error) { return readAny(ctx, j) }

func (t template) ignored(o driver.Options) (names []string) {
	if o.Gap > 0 && !t.has("{gap}") {
		names = append(names, "gap: the command line has no {gap}")
	}
	if o.Seed != 0 && !t.has("{seed}") {
		names = append(names, "seed: the command line has no {seed}")
	}
	if o.Start != nil {
		names = append(names, startIgnored)
	}
	return names
}
