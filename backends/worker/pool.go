package worker

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/lpsolve"
	"github.com/milp/milp/backends/scip"
)

// idleLife is how long a worker waits for more work.
const idleLife = time.Minute

// pools holds a *pool for the name of each solver that a worker can make.
var pools sync.Map

func init() { offer("built-in", highs.New(), scip.New(), cpsat.New(), lpsolve.New()) }

// Serve lets [New] take solvers of your own. Call it first thing in main, or in TestMain.
// In a worker it serves the solver of the same name, and never returns.
//
// A solver whose C threads call back into Go needs this too, as such calls wait for main to begin.
func Serve(solvers ...backends.Solver) { offer("own", solvers...) }

func offer(origin string, solvers ...backends.Solver) {
	for _, solver := range solvers {
		role := fmt.Sprintf("worker for the %s solver %s", origin, solver.Name())
		serveIfAsked(role, solver)
		pools.Store(solver.Name(), &pool{role: role, kind: reflect.TypeOf(solver)})
	}
}

func poolNamed(name string) *pool {
	found, _ := pools.Load(name)
	p, _ := found.(*pool)
	return p
}

// poolOf returns nil unless a worker would make the same solver.
func poolOf(solver backends.Solver) *pool {
	if p := poolNamed(solver.Name()); p != nil && p.kind == reflect.TypeOf(solver) {
		return p
	}
	return nil
}

// pool keeps the idle workers of one solver. It is safe for concurrent use.
type pool struct {
	role   string
	kind   reflect.Type
	traits atomic.Pointer[traits]

	mu   sync.Mutex
	idle []idler
}

type idler struct {
	process *process
	expiry  *time.Timer
}

// describe asks a worker about its solver. A failure is not remembered, as the solver may
// yet be installed.
func (p *pool) describe() (*traits, error) {
	if t := p.traits.Load(); t != nil {
		return t, nil
	}
	w, err := p.take()
	if err != nil {
		return nil, err
	}
	p.put(w)
	return p.traits.Load(), nil
}

// take returns a worker that holds no model.
func (p *pool) take() (*process, error) {
	for w := p.takeIdle(); w != nil; w = p.takeIdle() {
		if !w.child.Ended() {
			return w, nil
		}
		w.child.Close()
	}
	w, t, err := start(p.role)
	if err != nil {
		return nil, err
	}
	p.traits.Store(t)
	return w, nil
}

func (p *pool) takeIdle() *process {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.idle) == 0 {
		return nil
	}
	last := p.idle[len(p.idle)-1]
	p.idle = p.idle[:len(p.idle)-1]
	last.expiry.Stop()
	return last.process
}

func (p *pool) put(w *process) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle = append(p.idle, idler{w, time.AfterFunc(idleLife, func() { p.expire(w) })})
}

func (p *pool) expire(w *process) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if k := slices.IndexFunc(p.idle, func(i idler) bool { return i.process == w }); k >= 0 {
		p.idle = slices.Delete(p.idle, k, k+1)
		w.child.Close()
	}
}

// lease is the use of one worker at a time, by an engine or an LP.
type lease struct {
	*remote
	// process is nil before the first call, and after a death.
	process *process
}

// held reports whether there is a live worker, which then has the model.
func (l *lease) held() bool {
	if l.process != nil && (l.process.dead || l.process.child.Ended()) {
		l.process.child.Close()
		l.process = nil
	}
	return l.process != nil
}

func (l *lease) acquire() (err error) {
	if !l.held() {
		l.process, err = l.pool.take()
	}
	return err
}

// call is [process.call] on the worker that has been acquired.
func (l *lease) call(ctx context.Context, q *request, patience time.Duration, hear func(*event) *answer) (*reply, error) {
	r, err := l.process.call(ctx, q, patience, hear)
	if crash, ok := errors.AsType[*Crash](err); ok {
		l.onCrash(crash)
	}
	return r, err
}

// Close has the worker free its model, and gives it back without waiting for that.
func (l *lease) Close() {
	if l.held() && l.process.stream.send(&request{Verb: verbFree}) == nil {
		l.pool.put(l.process)
	} else if l.process != nil {
		l.process.child.Close()
	}
	l.process = nil
}
