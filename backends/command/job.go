package command

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/milp/milp/backends/command/internal/process"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/lp"
	"github.com/milp/milp/model/mps"
)

// The files in a job's folder.
const (
	mpsFile      = "model.mps"
	lpFile       = "model.lp"
	solutionFile = "solution.sol"
)

// job is one run of a command.
type job struct {
	a         *model.Arrays
	isInteger bool
	o         driver.Options
	folder    string
	// deadline is zero if there is none.
	deadline time.Time

	// modelFile and hasLimit are set with the arguments.
	modelFile string
	hasLimit  bool

	// written is the model in the file, and rows holds the position in a of each of its rows.
	written *model.Model
	rows    []int

	process.Ending
}

// newJob makes a temporary folder, which the caller removes.
func newJob(ctx context.Context, a *model.Arrays, o driver.Options) (*job, error) {
	parent, err := filepath.Abs(os.TempDir())
	if err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp(parent, "milp-")
	if err != nil {
		return nil, fmt.Errorf("making a folder for the model: %w", err)
	}
	j := &job{a: a, isInteger: slices.Contains(a.Kind, model.Integer), o: o, folder: folder, modelFile: mpsFile}
	j.deadline, _ = ctx.Deadline()
	return j, nil
}

func (j *job) path(file string) string { return filepath.Join(j.folder, file) }

// seconds returns the time that is left.
func (j *job) seconds() float64 {
	const longest = 2e6 // GLPK counts milliseconds in 32 bits
	if j.deadline.IsZero() {
		return longest
	}
	return min(max(time.Until(j.deadline).Seconds(), 0), longest)
}

// wholeSeconds is never 0, which some solvers take for no limit.
func (j *job) wholeSeconds() string { return strconv.Itoa(max(int(math.Round(j.seconds())), 1)) }

func (j *job) isOverdue() bool { return j.seconds() == 0 }

// writeModel leaves out rows that have no bounds, which some readers drop and others keep.
// Its names are positions, which every solver can read and print.
func (j *job) writeModel(ctx context.Context) (err error) {
	a, m := j.a, model.New("model")
	vars := make([]model.Var, len(a.Cost))
	for k := range vars {
		vars[k] = m.NewVar("v"+strconv.Itoa(k), a.Kind[k], a.Lower[k], a.Upper[k])
	}
	m.Minimize(model.Dot(a.Cost, vars).PlusConst(a.Constant))
	var terms []model.Term
	for i, lower := range a.RowLower {
		if math.IsInf(lower, -1) && math.IsInf(a.RowUpper[i], 1) {
			continue
		}
		terms = terms[:0]
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			terms = append(terms, model.Term{Var: vars[a.Index[k]], Coef: a.Value[k]})
		}
		m.AddTerms("r"+strconv.Itoa(i), terms, lower, a.RowUpper[i])
		j.rows = append(j.rows, i)
	}
	j.written = m

	file, err := os.Create(j.path(j.modelFile))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	if j.modelFile == lpFile {
		return lp.Write(ctx, file, m, lp.WriteOptions{Portable: true})
	}
	return mps.Write(ctx, file, m, mps.WriteOptions{Portable: true})
}

var (
	errNoFile   = errors.New("wrote no solution file")
	errCutShort = errors.New("wrote a solution file that is cut short")
)

// readFile returns a file that the command should have written.
func (j *job) readFile(name string) ([]byte, error) {
	data, err := os.ReadFile(j.path(name))
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(data) == 0 {
		return nil, errNoFile
	}
	if err != nil {
		return nil, fmt.Errorf("wrote a solution file that cannot be read: %w", err)
	}
	return data, nil
}

// duals returns the multipliers of the file's rows as those of the model's. A range that the
// file has as two rows gives nil.
func (j *job) duals(ofFile []float64) []float64 {
	if j.isInteger || len(ofFile) != len(j.rows) {
		return nil
	}
	duals := make([]float64, len(j.a.RowLower))
	for k, i := range j.rows {
		duals[i] = ofFile[k]
	}
	return duals
}

// optimal returns the claim that a point is optimal to within the gap that was asked for.
// The bound is the one in the log, or -Inf.
func (j *job) optimal(point model.Point, bound float64) driver.Outcome {
	value := j.a.Objective(point)
	if j.isInteger {
		bound = max(bound, value-j.target().Asked(value))
	} else {
		bound = value
	}
	return driver.Outcome{Status: driver.Optimal, Point: point, Bound: min(bound, value)}
}

func (j *job) target() tolerance.Target {
	return tolerance.Target{Relative: j.o.Gap, Absolute: j.o.AbsoluteGap}
}
