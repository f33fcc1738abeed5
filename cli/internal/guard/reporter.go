package guard

import (
	"encoding/json"
	"io"
	"sync"
	"time"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/subprocess"
)

// Reporter is a job's link to the process that runs it. It is safe for concurrent use.
type Reporter struct {
	mu      sync.Mutex
	encoder *json.Encoder
	began   time.Time
	// spent is the time that sending steps has taken.
	spent time.Duration
	// now is unsent while stale, and so is solution unless it is nil.
	now      step
	stale    bool
	solution any
	later    *time.Timer
}

// Attach returns nil unless [Run] started this process. It calls interrupt when a stop is asked for.
func Attach(interrupt func()) *Reporter {
	parent := subprocess.Attach(role, func(uint64) { interrupt() })
	if parent == nil {
		return nil
	}
	return &Reporter{encoder: json.NewEncoder(parent), began: time.Now()}
}

// send reports whatever is stale, and then r. It drops errors: they mean that the parent
// is gone, which ends this process.
func (p *Reporter) send(r report) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.flush()
	_ = p.encoder.Encode(r)
}

// Start reports that an instance is read, and that the search begins.
func (p *Reporter) Start(instance string) { p.send(report{Instance: &instance}) }

// Solved reports the search's result, which is then safe from whatever follows.
func (p *Reporter) Solved(s formulations.Summary) { p.send(report{Solved: &s}) }

// Exit reports how the command ended.
func (p *Reporter) Exit(e Exit) { p.send(report{Exit: &e}) }

// Goal is for [formulations.Options.OnGoal].
func (p *Reporter) Goal(goal formulations.Goal) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.now.Maximize = goal.Maximize
}

// Solution is for [formulations.Options.OnSolution].
func (p *Reporter) Solution(solution any, method string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.solution, p.now.FoundBy, p.stale = &solution, method, false // its step comes next
}

// Progress is for [formulations.Options.OnProgress]. It sends news at once, since a crash
// may be next, as long as that takes no more than a fiftieth of the time. Beyond that, only
// the latest is sent, later.
func (p *Reporter) Progress(now formulations.Progress) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.now.Progress, p.now.Stage, p.stale = now, now.Stage, true
	const free = 20 * time.Millisecond
	switch owed := 50*(p.spent-free) - time.Since(p.began); {
	case owed <= 0:
		p.flush()
	case p.later == nil:
		p.later = time.AfterFunc(min(max(owed, free), time.Second), func() {
			p.mu.Lock()
			defer p.mu.Unlock()
			p.later = nil
			p.flush()
		})
	}
}

func (p *Reporter) flush() {
	if !p.stale {
		return
	}
	began, now := time.Now(), p.now
	if p.solution != nil {
		now.Solution, _ = json.Marshal(p.solution) // the command's own result will say what is wrong
	}
	_ = p.encoder.Encode(report{Step: &now})
	p.solution, p.stale = nil, false
	p.spent += time.Since(began)
}

// Streams returns the command's standard output and error. What anything else in
// this process prints cannot get mixed with the first.
func (p *Reporter) Streams() (stdout, stderr io.Writer) {
	return stream(func(data []byte) { p.send(report{Stdout: data}) }), stream(func(data []byte) { p.send(report{Stderr: data}) })
}

type stream func([]byte)

func (s stream) Write(data []byte) (int, error) {
	s(data)
	return len(data), nil
}
