package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/worker"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
)

// inWorkers returns a solver that runs in worker processes. One that cannot, such as a
// solver's own command, is returned as it is.
func inWorkers(s backends.Solver, options ...worker.Option) backends.Solver {
	if s == nil || os.Getenv(oneProcessVariable) != "" {
		return s
	}
	if _, isRace := s.(*backends.Racer); isRace {
		members := racers()
		for k, member := range members {
			members[k] = inWorkers(member, options...)
		}
		return backends.Race(members...)
	}
	// The guard keeps the incumbent if one of the prover's LPs crashes.
	wrapped := worker.New(s, append(options, worker.LocalLPs())...)
	if _, err := wrapped.Version(); err != nil {
		return s
	}
	return wrapped
}

// crashWatch keeps the latest crash among the workers of one search.
type crashWatch struct {
	began time.Time
	// stop ends the search, and dumps gets what a crash has printed.
	stop  context.CancelFunc
	dumps io.Writer

	mu    sync.Mutex
	crash *worker.Crash
	what  string
}

func (w *crashWatch) hear(crash *worker.Crash) {
	w.mu.Lock()
	defer w.mu.Unlock()
	fmt.Fprint(w.dumps, crash.Dump)
	w.crash, w.what = crash, fmt.Sprintf("the solver %s after %.1f s", crash.What, time.Since(w.began).Seconds())
	if crash.OutOfMemory {
		w.stop() // another worker would only run out again
	}
}

// account amends the outcome of a search for a crash, if there was one.
func (w *crashWatch) account(s solved, err error, o formulations.Options) (solved, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.crash == nil || err != nil && !errors.Is(err, backends.ErrNumerical) {
		return s, err
	}
	if err != nil {
		s.Summary = formulations.Summary{
			Method: o.Method, Formulation: o.Formulation, Backend: o.Solver.Name(), Status: backends.Unknown,
			Seconds: time.Since(w.began).Seconds(),
		}
	}
	switch {
	case s.Proof == "" && w.crash.OutOfMemory:
		s.Stop, s.failure = compare.StopMemoryLimit, w.what
	case s.Proof == "" && cmp.Or(s.Stop, backends.StopDone) == backends.StopDone:
		s.Stop, s.failure = compare.StopCrash, w.what
	default:
		s.Notes = append(s.Notes, w.what+", and the search went on")
	}
	return s, nil
}
