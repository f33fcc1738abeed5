package worker

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/subprocess"
)

const (
	// startLimit is for a worker to be initialised and to load its solver.
	startLimit = time.Minute
	// A stopped solver has this long to return before it is killed. One that reports only as
	// it ends has longer. Both are a little less than a solve waits for its engine.
	grace      = 200 * time.Millisecond
	batchGrace = 2800 * time.Millisecond
)

// errKilled reports a worker that did not stop when asked.
var errKilled = errors.New("the worker was killed")

// process is a worker, as its parent sees it. It is for one goroutine at a time.
type process struct {
	child  *subprocess.Child
	stream *stream
	// tasks counts the calls, so that a late interrupt cannot stop the next one.
	tasks uint64
	dead  bool
}

func start(role string) (*process, *traits, error) {
	child, err := subprocess.Start(subprocess.Options{Role: role, Args: os.Args[1:]})
	if err != nil {
		return nil, nil, fmt.Errorf("%w: no worker can be started: %w", backends.ErrUnavailable, err)
	}
	w := &process{child: child, stream: newStream(child)}
	starting, cancel := context.WithTimeout(context.Background(), startLimit)
	defer cancel()
	r, err := w.call(starting, &request{Verb: verbDescribe}, 0, nil)
	if w.dead {
		// This is not the failure of one solve, which could be tried another way.
		err = fmt.Errorf("%w: as its worker started: %s", backends.ErrUnavailable, err.Error())
	}
	if err != nil {
		child.Close()
		return nil, nil, err
	}
	return w, r.Traits, nil
}

// call sends a request, and returns its reply. Until that comes, it hands each event to
// hear, and sends back the answer if there is one. If ctx ends, the worker is asked to stop,
// and is killed once patience has passed.
func (w *process) call(ctx context.Context, q *request, patience time.Duration, hear func(*event) *answer) (*reply, error) {
	w.tasks++
	q.Task = w.tasks
	if deadline, ok := ctx.Deadline(); ok {
		q.TimeLeft = max(time.Until(deadline), 1)
	}
	unwatch := w.watch(ctx, q.Task, patience)
	r, err := w.converse(q, hear)
	killed := unwatch()
	w.dead = killed || err != nil
	switch {
	case err == nil:
		return r, r.Failure.asError()
	case killed:
		return nil, errKilled
	}
	death := w.child.Death()
	return nil, &Crash{OutOfMemory: death.OutOfMemory, Dump: death.Dump, What: death.What}
}

func (w *process) converse(q *request, hear func(*event) *answer) (*reply, error) {
	err := w.stream.send(q)
	for err == nil {
		var r reply
		err = w.stream.receive(&r)
		if err != nil || r.Event == nil {
			return &r, err
		}
		if a := hear(r.Event); a != nil {
			err = w.stream.send(a)
		}
	}
	return nil, err
}

// watch interrupts a task when ctx ends. The function that it returns calls that off, and
// reports whether it came too late to save the worker.
func (w *process) watch(ctx context.Context, task uint64, patience time.Duration) (unwatch func() (killed bool)) {
	var settled atomic.Bool
	stop := context.AfterFunc(ctx, func() {
		w.child.Interrupt(task)
		time.AfterFunc(patience, func() {
			if !settled.Swap(true) {
				w.child.Kill()
			}
		})
	})
	return func() bool {
		stop()
		return settled.Swap(true)
	}
}
