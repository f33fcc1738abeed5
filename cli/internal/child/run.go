package child

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"github.com/milp/milp/formulations"
)

// Job is a command line for a child.
type Job struct {
	Args []string
	// TimeLimit is the one that the search keeps by itself. Cap, if set, is for all
	// that the child does.
	TimeLimit, Cap time.Duration
	// Stderr gets the command's own messages, and Stray whatever else the child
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

// Outcome is all that a child told.
type Outcome struct {
	// Either the command came to its Exit, and printed Stdout, or it met its Death.
	Exit   *Exit
	Stdout []byte
	Death  *Death

	// Start is nil if the instance was never read, and Solved if the search did not end.
	Start  *Start
	Solved *formulations.Summary
	// Solution is the best one's JSON, or nil. The last of Trace goes with it.
	Solution json.RawMessage
	FoundBy  string
	Maximize bool
	Trace    []formulations.Progress
	// Seconds is the time from Start to Death.
	Seconds float64
}

// grace is how long a search may go on after it should have stopped. Ending it by
// force loses its counts and notes, and what it would have offered on its way out.
const grace = 2 * time.Second

type frame struct {
	kind    kind
	payload []byte
}

// process is a running child.
type process struct {
	command *exec.Cmd
	orders  *os.File
	frames  chan frame
	stray   *strayFilter
	// ended gets the result of Wait.
	ended chan error
}

// Run runs a job to its end. The end of ctx asks the search to stop. An error means
// that no child could be started.
func Run(ctx context.Context, job Job) (*Outcome, error) {
	p, err := start(job)
	if err != nil {
		return nil, err
	}
	defer p.orders.Close()
	defer job.Display.Stop()
	o := &Outcome{}
	var (
		began          time.Time
		pending        json.RawMessage
		limit, cut     <-chan time.Time
		capped         <-chan time.Time
		interrupt      = ctx.Done()
		reason, killed Cause
	)
	if job.Cap > 0 {
		capped = time.After(job.Cap)
	}
	for {
		select {
		case <-interrupt:
			_, _ = p.orders.Write([]byte{0}) // a child that has ended needs no order
			if interrupt, limit = nil, nil; o.Solved == nil {
				reason, cut = DeafToInterrupt, time.After(grace)
			}
		case <-limit:
			reason, cut = Overran, time.After(grace+job.TimeLimit/10)
		case <-capped:
			reason, cut = Overran, time.After(0)
		case <-cut:
			if p.command.Process.Kill() == nil {
				killed = reason
			}
		case f, open := <-p.frames:
			if !open {
				p.settle(o, killed)
				if o.Start != nil {
					o.Seconds = time.Since(began).Seconds()
				}
				return o, nil
			}
			switch f.kind {
			case kindStart:
				o.Start, began = decode[Start](f), time.Now()
				if job.Display.Begin(); job.TimeLimit > 0 && cut == nil {
					limit = time.After(job.TimeLimit)
				}
			case kindSolution:
				pending = f.payload
			case kindStep:
				job.Display.Update(o.advance(decode[step](f), pending))
			case kindSolved:
				o.Solved, limit, cut = decode[formulations.Summary](f), nil, nil
				job.Display.Stop()
			case kindStdout:
				o.Stdout = append(o.Stdout, f.payload...)
			case kindStderr:
				_, _ = job.Stderr.Write(f.payload) // there is nowhere left to complain
			case kindExit:
				o.Exit = decode[Exit](f)
			}
		}
	}
}

func decode[T any](f frame) *T {
	value := new(T)
	_ = json.Unmarshal(f.payload, value) // this program wrote it
	return value
}

func (o *Outcome) advance(s *step, solution json.RawMessage) formulations.Progress {
	o.Solution, o.FoundBy, o.Maximize = solution, s.FoundBy, s.Maximize
	// Keeping only steps 5 % apart in time bounds the trace of a long run.
	if n := len(o.Trace); n >= 2 && s.Progress.Seconds < 1.05*o.Trace[n-2].Seconds+0.005 {
		o.Trace = o.Trace[:n-1]
	}
	o.Trace, s.Progress.Stage = append(o.Trace, s.Progress), s.Stage
	return s.Progress
}

func (p *process) settle(o *Outcome, killed Cause) {
	err := <-p.ended
	if o.Exit != nil {
		p.stray.release()
		return
	}
	o.Stdout, o.Death = nil, diagnose(killed, err, p.stray.dump())
}

func start(job Job) (*process, error) {
	executable, err := os.Executable()
	if err != nil {
		return nil, err
	}
	frames, up, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer up.Close()
	down, orders, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, frames.Close())
	}
	defer down.Close()

	command, stray := exec.Command(executable, job.Args...), &strayFilter{w: job.Stray}
	command.Args[0], command.WaitDelay = os.Args[0], time.Second
	command.Stdin, command.Stdout, command.Stderr = os.Stdin, stray, stray
	handles, release, err := bequeath(command, up, down)
	if err == nil {
		command.Env = append(os.Environ(), fmt.Sprintf("%s=%d %d", pipesVariable, handles[0], handles[1]))
		err = command.Start()
	}
	if release(); err != nil {
		return nil, errors.Join(err, frames.Close(), orders.Close())
	}
	p := &process{command: command, orders: orders, frames: make(chan frame), stray: stray, ended: make(chan error, 1)}
	go func() { p.ended <- command.Wait() }()
	go func() {
		defer close(p.frames)
		defer frames.Close()
		for r := bufio.NewReaderSize(frames, 1<<16); ; {
			k, payload, err := readFrame(r)
			if err != nil {
				return
			}
			if p.frames <- (frame{k, payload}); k == kindExit {
				return
			}
		}
	}()
	return p, nil
}
