package child

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/milp/milp/formulations"
)

// Parent is a child's link to the process that started it. It is safe for
// concurrent use.
type Parent struct {
	mu     sync.Mutex
	frames *os.File
	began  time.Time
	// spent is the time that sending solutions and steps has taken.
	spent time.Duration
	// now is unsent while stale, and so is solution unless it is nil.
	now      step
	stale    bool
	solution any
	later    *time.Timer
}

// Attach returns nil unless [Run] started this process. It calls interrupt when
// the parent asks for a stop, and ends the process if the parent dies.
func Attach(interrupt func()) *Parent {
	var up, down uintptr
	if _, err := fmt.Sscan(os.Getenv(pipesVariable), &up, &down); err != nil {
		return nil
	}
	_ = os.Unsetenv(pipesVariable) // it only fails for a malformed name
	orders := inherited(down)
	go func() {
		for {
			if _, err := orders.Read(make([]byte, 1)); err != nil {
				os.Exit(1)
			}
			interrupt()
		}
	}()
	return &Parent{frames: inherited(up), began: time.Now()}
}

// send drops errors: they mean that the parent is gone, which ends this process.
func (p *Parent) send(k kind, value any) {
	if payload, err := json.Marshal(value); err == nil {
		_ = writeFrame(p.frames, k, payload)
	}
}

// Start reports that the search begins.
func (p *Parent) Start(s Start) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.send(kindStart, s)
}

// Goal is for [formulations.Options.OnGoal].
func (p *Parent) Goal(goal formulations.Goal) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.now.Maximize = goal.Maximize
}

// Solution is for [formulations.Options.OnSolution].
func (p *Parent) Solution(solution any, method string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.solution, p.now.FoundBy, p.stale = &solution, method, false // its step comes next
}

// Progress is for [formulations.Options.OnProgress].
func (p *Parent) Progress(now formulations.Progress) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.now.Progress, p.now.Stage, p.stale = now, now.Stage, true
	p.flushOrWait()
}

// flushOrWait sends news at once, since a crash may be next, as long as that takes
// no more than a fiftieth of the time. Beyond that, only the latest is sent, later.
func (p *Parent) flushOrWait() {
	switch owed := 50*(p.spent-20*time.Millisecond) - time.Since(p.began); {
	case owed <= 0:
		p.flush()
	case p.later == nil:
		p.later = time.AfterFunc(min(max(owed, 20*time.Millisecond), time.Second), func() {
			p.mu.Lock()
			defer p.mu.Unlock()
			p.later = nil
			p.flush()
		})
	}
}

func (p *Parent) flush() {
	if !p.stale {
		return
	}
	began := time.Now()
	if p.solution != nil {
		p.send(kindSolution, p.solution)
	}
	p.send(kindStep, p.now)
	p.solution, p.stale, p.spent = nil, false, p.spent+time.Since(began)
}

// Solved reports the search's result, which is then safe from whatever follows.
func (p *Parent) Solved(s formulations.Summary) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.flush()
	p.send(kindSolved, s)
}

// Exit reports how the command ended.
func (p *Parent) Exit(e Exit) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.send(kindExit, e)
}

// Streams returns the command's standard output and error. What anything else in
// this process prints cannot get mixed with the first.
func (p *Parent) Streams() (stdout, stderr io.Writer) {
	return stream{p, kindStdout}, stream{p, kindStderr}
}

type stream struct {
	parent *Parent
	kind   kind
}

func (s stream) Write(data []byte) (int, error) {
	s.parent.mu.Lock()
	defer s.parent.mu.Unlock()
	return len(data), writeFrame(s.parent.frames, s.kind, data)
}
