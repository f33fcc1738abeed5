// Package guard keeps a command's answer safe from the command's own Go code. Workers
// contain a solver's crash, but a problem's method may panic or hang, and Go cannot recover
// from running out of memory. So the work is done in a subprocess, which reports each
// better solution as it goes.
package guard

import (
	"context"
	"encoding/json"
	"io"
	"time"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/subprocess"
)

const role = "command"

// grace is how long a search may go on after it should have stopped. Ending it by force
// loses its counts and notes.
const grace = 2 * time.Second

// Job is a command line to run.
type Job struct {
	Args []string
	// TimeLimit is the one that the search keeps by itself. Cap, if set, is for the whole job.
	TimeLimit, Cap time.Duration
	// Stderr gets the command's own messages, and Stray whatever else the subprocess
	// prints, but for a crash's dump. Both are written to concurrently.
	Stderr, Stray io.Writer
	Display       Display
}

// Display shows a search's progress.
type Display interface {
	Begin()
	Update(formulations.Progress)
	Stop()
}

// Exit is how a command ended.
type Exit struct {
	Status  int
	Message string
}

// Cause is why a job ended before its command did.
type Cause int

// The causes. For the last two, the guard ended it.
const (
	Crashed Cause = iota
	OutOfMemory
	Overran
	DeafToInterrupt
)

// Death is the end of a job that did not finish its command.
type Death struct {
	Cause Cause
	// What completes "the search ...", in one line. Dump is what the runtime printed.
	What, Dump string
}

// Outcome is all that a job reported.
type Outcome struct {
	// Either the command came to its Exit, and printed Stdout, or it met its Death.
	Exit   *Exit
	Stdout []byte
	Death  *Death

	// Instance is nil if it was never read, and Solved if the search did not end.
	Instance *string
	Solved   *formulations.Summary
	// Solution is the best one's JSON, or nil. The last of Trace goes with it.
	Solution json.RawMessage
	FoundBy  string
	Maximize bool
	Trace    []formulations.Progress
	// Seconds is the time from the start of the search to Death.
	Seconds float64
}

// report is one message from the subprocess. It has one field set.
type report struct {
	Instance       *string               `json:",omitempty"`
	Step           *step                 `json:",omitempty"`
	Solved         *formulations.Summary `json:",omitempty"`
	Stdout, Stderr []byte                `json:",omitempty"`
	Exit           *Exit                 `json:",omitempty"`
}

type step struct {
	Progress       formulations.Progress
	Stage, FoundBy string
	Maximize       bool
	// Solution is left out if it has not changed.
	Solution json.RawMessage `json:",omitempty"`
}

// watcher follows one job.
type watcher struct {
	Job
	Outcome
	began time.Time
	// cut fires when the job is to be killed, for the reason given.
	cut    <-chan time.Time
	reason Death
}

var (
	overran = Death{Cause: Overran, What: "overran its time limit, and was ended"}
	deaf    = Death{Cause: DeafToInterrupt, What: "did not stop when asked, and was ended"}
)

// Run runs a job to its end. The end of ctx asks the search to stop. An error means
// that no process could be started.
func Run(ctx context.Context, job Job) (*Outcome, error) {
	child, err := subprocess.Start(subprocess.Options{Role: role, StandsIn: true, Args: job.Args, Output: job.Stray})
	if err != nil {
		return nil, err
	}
	defer child.Close()
	defer job.Display.Stop()
	w := &watcher{Job: job}
	reports, interrupt := reportsOf(child), ctx.Done()
	var capped <-chan time.Time
	if job.Cap > 0 {
		capped = time.After(job.Cap)
	}
	var killed *Death
	for {
		select {
		case <-interrupt:
			child.Interrupt(0)
			interrupt = nil
			if w.Solved == nil {
				w.cut, w.reason = time.After(grace), deaf
			}
		case <-capped:
			w.cut, w.reason = time.After(0), overran
		case <-w.cut:
			killed = new(w.reason)
			child.Kill()
		case r, open := <-reports:
			if !open {
				return w.conclude(child, killed), nil
			}
			w.hear(r)
		}
	}
}

func reportsOf(child io.Reader) <-chan report {
	reports := make(chan report)
	go func() {
		defer close(reports)
		decoder := json.NewDecoder(child)
		for r := (report{}); r.Exit == nil; reports <- r {
			r = report{}
			if decoder.Decode(&r) != nil {
				return
			}
		}
	}()
	return reports
}

func (w *watcher) hear(r report) {
	switch {
	case r.Instance != nil:
		w.Instance, w.began = r.Instance, time.Now()
		w.Display.Begin()
		if w.TimeLimit > 0 && w.cut == nil {
			w.cut, w.reason = time.After(w.TimeLimit+w.TimeLimit/10+grace), overran
		}
	case r.Step != nil:
		w.advance(r.Step)
	case r.Solved != nil:
		w.Solved, w.cut = r.Solved, nil
		w.Display.Stop()
	case r.Stderr != nil:
		_, _ = w.Stderr.Write(r.Stderr) // there is nowhere left to complain
	}
	w.Stdout, w.Exit = append(w.Stdout, r.Stdout...), r.Exit
}

func (w *watcher) advance(s *step) {
	w.FoundBy, w.Maximize = s.FoundBy, s.Maximize
	if s.Solution != nil {
		w.Solution = s.Solution
	}
	// Keeping only steps 5 % apart in time bounds the trace of a long run.
	if n := len(w.Trace); n >= 2 && s.Progress.Seconds < 1.05*w.Trace[n-2].Seconds+0.005 {
		w.Trace = w.Trace[:n-1]
	}
	w.Trace = append(w.Trace, s.Progress)
	s.Progress.Stage = s.Stage
	w.Display.Update(s.Progress)
}

func (w *watcher) conclude(child *subprocess.Child, killed *Death) *Outcome {
	if w.Exit != nil {
		child.Wait()
		return &w.Outcome
	}
	death := child.Death()
	w.Stdout, w.Death = nil, &Death{Cause: Crashed, What: death.What, Dump: death.Dump}
	if killed != nil {
		w.Death = killed
	} else if death.OutOfMemory {
		w.Death.Cause = OutOfMemory
	}
	if w.Instance != nil {
		w.Seconds = time.Since(w.began).Seconds()
	}
	return &w.Outcome
}
