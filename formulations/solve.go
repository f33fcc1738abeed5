package formulations

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/certificate/certfile"
)

// MethodMILP is the method that solves a formulation on a backend.
const MethodMILP = "milp"

// DefaultTimeLimit applies to every method but [MethodMILP], which has none.
const DefaultTimeLimit = 60 * time.Second

const maxThreads = 1024

// Options say how to solve. The zero value asks for the method "auto".
type Options struct {
	Method string
	// Giving a Formulation, a Solver or Native, and no Method, means [MethodMILP].
	Formulation string
	// Solver is HiGHS by default.
	Solver    backends.Solver
	TimeLimit time.Duration
	// Gap accepts as optimal a solution within this fraction of the bound.
	Gap float64
	// Threads is all cores by default.
	Threads int
	Seed    int
	// NoStart keeps heuristics from giving an exact method its start.
	NoStart bool
	// Checking is the effort that goes into proving a solver's claim. With
	// [backends.CheckToCertificate] the method is [MethodMILP], and only certified bounds count.
	Checking backends.Checking
	// KeepCertificate fills in [Result].Certificate. It means [MethodMILP], and turns the
	// default checking into [backends.CheckToCertificate].
	KeepCertificate bool
	// Native holds options by the solver's own names for them. They override a
	// formulation's tuning.
	Native map[string]any
	// OnGoal hears of the goal once, before the search begins.
	OnGoal func(Goal)
	// OnSolution hears of each better solution, a value of the problem's own type
	// that the evaluator has accepted, and of the method that found it. It is
	// called just before OnProgress, and never concurrently.
	OnSolution func(solution any, method string)
	// OnProgress hears of each better solution or bound, never concurrently.
	OnProgress func(Progress)
	// OnLog receives the solver's log. It may be called concurrently.
	OnLog func(line string)
}

// Progress is the best objective and bound at a time. Nil is none yet.
type Progress struct {
	Seconds   float64  `json:"seconds"`
	Objective *float64 `json:"objective"`
	Bound     *float64 `json:"bound"`
	// Stage is what the search last told [Run.Stage].
	Stage string `json:"-"`
}

// Summary is a result without its solution.
type Summary struct {
	// Method is what ran. For "auto" it is the method that proved the result, or
	// else the one that found the solution.
	Method string `json:"method"`
	// Formulation and Backend are empty if no solver had a part in the result.
	Formulation string          `json:"formulation,omitempty"`
	Backend     string          `json:"backend,omitempty"`
	Status      backends.Status `json:"status"`
	Stop        backends.Stop   `json:"stop"`
	// Proof says what a status of optimal, infeasible or unbounded rests on.
	Proof backends.Proof `json:"proof,omitempty"`
	// Gap is the one that was asked for, if an optimal status may rest on it.
	Gap float64 `json:"gap_allowed,omitempty"`
	// Objective comes from the evaluator, and Bound is proved. Nil is none.
	Objective *float64 `json:"objective"`
	Bound     *float64 `json:"bound"`
	Maximize  bool     `json:"maximize"`
	Seconds   float64  `json:"seconds"`
	// FoundBy and ProvedBy name the methods behind the solution and the bound.
	FoundBy  string `json:"found_by,omitempty"`
	ProvedBy string `json:"proved_by,omitempty"`
	// Counts holds the work done: "nodes", "cuts", "rounds", "failures", "states".
	Counts map[string]int64 `json:"counts,omitempty"`
	Notes  []string         `json:"notes,omitempty"`
	Trace  []Progress       `json:"trace,omitempty"`
}

// Result is the checked outcome of solving an instance.
type Result[S any] struct {
	Summary
	// Solution is nil if none was found.
	Solution *S `json:"solution"`
	// Certificate is for [certfile.Write] and [Problem.Verify]. If it was asked for and
	// there is none, a note says why.
	Certificate []certfile.Piece `json:"-"`
}

// Resolve returns the options with every default filled in, or an error that
// wraps [ErrUsage].
func (p *Problem[I, S]) Resolve(o Options) (Options, error) {
	if o.TimeLimit < 0 || !(o.Gap >= 0) || math.IsInf(o.Gap, 0) || o.Threads < 0 || o.Threads > maxThreads {
		return o, fmt.Errorf("%w: the time limit and the gap must be 0 or more, and the threads from 0 to %d", ErrUsage, maxThreads)
	}
	o.Threads = cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	if o.KeepCertificate && o.Checking == backends.CheckNever {
		return o, fmt.Errorf("%w: a certificate needs the prover, which is turned off", ErrUsage)
	}
	if o.KeepCertificate && o.Checking == backends.CheckBriefly {
		o.Checking = backends.CheckToCertificate
	}
	needsCertificate := o.KeepCertificate || o.Checking == backends.CheckToCertificate
	if o.Method == "" || o.Method == "auto" {
		o.Method = MethodMILP
		impliesMILP := o.Formulation != "" || o.Solver != nil || len(o.Native) > 0 || needsCertificate
		if !impliesMILP && len(p.Methods) > 0 {
			o.Method = p.Methods[0].Name
		}
	}
	needsSolver := o.Method == MethodMILP
	if needsSolver {
		if len(p.Formulations) == 0 {
			return o, fmt.Errorf("%w: %s has no formulation", ErrUsage, p.Name)
		}
		o.Formulation = cmp.Or(o.Formulation, p.Formulations[0].Name)
		f, err := p.Formulation(o.Formulation)
		if err != nil {
			return o, err
		}
		if f.Heuristic && needsCertificate {
			return o, fmt.Errorf("%w: the formulation %s is a heuristic, and gives no bound to certify", ErrUsage, f.Name)
		}
	} else {
		m, err := p.method(o.Method)
		if err != nil {
			return o, err
		}
		needsSolver = m.NeedsSolver
		if o.Formulation != "" || o.Solver != nil && !needsSolver {
			return o, fmt.Errorf("%w: a formulation or backend goes with the method milp, not %s", ErrUsage, o.Method)
		}
		if len(o.Native) > 0 && !needsSolver {
			return o, fmt.Errorf("%w: a solver's own option goes with the method milp, not %s", ErrUsage, o.Method)
		}
		if needsCertificate {
			return o, fmt.Errorf("%w: a certificate goes with the method milp, not %s", ErrUsage, o.Method)
		}
		o.TimeLimit = cmp.Or(o.TimeLimit, DefaultTimeLimit)
	}
	if needsSolver && o.Solver == nil {
		o.Solver = highs.New()
	}
	return o, nil
}

// Solve solves an instance. A time limit, or the end of ctx, gives the best
// solution and bound so far, and is not an error.
func (p *Problem[I, S]) Solve(ctx context.Context, in I, asked Options) (*Result[S], error) {
	began := time.Now()
	o, err := p.Resolve(asked)
	if err != nil {
		return nil, err
	}
	if p.Evaluate == nil {
		return nil, fmt.Errorf("the problem %s has no Evaluate", p.Name)
	}
	ctx, cancel := backends.Options{TimeLimit: o.TimeLimit}.Context(ctx)
	defer cancel()
	// A build that the limit cut short leaves nothing to search, which is no error.
	goal, built, err := p.goal(ctx, in, o.Formulation)
	if err != nil && (ctx.Err() == nil || !errors.Is(err, ctx.Err())) {
		return nil, err
	}
	stopped := err != nil
	if o.OnGoal != nil {
		o.OnGoal(goal)
	}
	if o.Solver != nil {
		if _, err := o.Solver.Version(); err != nil {
			return nil, err
		}
	}
	searching, finish := context.WithCancel(ctx)
	defer finish()
	run := newRun(o, goal, began, finish, func(s S) (float64, error) { return p.Evaluate(in, s) })

	run.threadsAsked = asked.Threads > 0

	switch {
	case stopped:
		err = nil
	case o.Method == MethodMILP:
		err = p.solveFormulation(searching, in, run, built)
	default:
		m, _ := p.method(o.Method) // Resolve has found it
		err = m.Search(searching, in, run)
	}
	if searching.Err() != nil && errors.Is(err, searching.Err()) {
		err = nil
	}
	if err = cmp.Or(run.failure, err); err != nil {
		return nil, err
	}
	// A bound may come from a plain argument, such as counting, that is no method.
	r := run.result(backends.StopOf(ctx), func(name string) bool {
		_, err := p.method(name)
		return err == nil || name == MethodMILP
	})
	if r.Stop == backends.StopTimeLimit && asked.TimeLimit == 0 && time.Since(began) >= o.TimeLimit && o.TimeLimit > 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("stopped at the default time limit of %.0f s", o.TimeLimit.Seconds()))
	}
	if o.KeepCertificate {
		r.Certificate, err = p.certificateOf(context.WithoutCancel(ctx), in, run)
		if err != nil {
			r.Notes = append(r.Notes, "no certificate is kept: "+err.Error())
		}
	}
	return r, nil
}

// solveFormulation builds the program if it is given none.
func (p *Problem[I, S]) solveFormulation(ctx context.Context, in I, run *Run[S], program *Program[S]) (err error) {
	f, _ := p.Formulation(run.Options.Formulation) // Resolve has found it
	if f.Objective != nil {
		run.evaluate = func(s S) (float64, error) { return f.Objective(in, s) }
	}
	if f.Caveat != "" {
		run.Note(f.Caveat)
	}
	needsOneModel := run.Options.KeepCertificate && f.BuildPiece == nil
	switch {
	case f.Search != nil && needsOneModel:
		err = p.searchUnproved(ctx, in, run)
	case p.Start != nil && !f.NoStart && !run.Options.NoStart:
		err = p.Start(ctx, in, run.As("start"))
	}
	if err != nil || ctx.Err() != nil {
		return err
	}
	if f.Search != nil && !needsOneModel {
		return f.Search(ctx, in, run)
	}
	if program == nil {
		if program, err = f.build(ctx, in); err != nil {
			return err
		}
	}
	if err := program.fits(run.goal); err != nil {
		return fmt.Errorf("the formulation %s %w", f.Name, err)
	}
	return run.solveProgram(ctx, program, run.show, run.Prove)
}
