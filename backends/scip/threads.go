package scip

import (
	"context"
	"runtime"
)

// mostThreads leaves a margin below 64. CppAD, which takes derivatives for SCIP, gives
// each OS thread that ever calls it one of that many slots, and overruns them after that.
const mostThreads = 60

var (
	// jobs is received from by each kept thread that is idle.
	jobs = make(chan func())
	// keptThreads holds one token for each thread that has been started.
	keptThreads = make(chan struct{}, mostThreads)
)

// onKeptThread calls f on one of a few OS threads that last as long as the process, and
// waits for it. While all are busy it waits for one; if ctx ends first, f is not called.
func onKeptThread(ctx context.Context, f func()) {
	done := make(chan struct{})
	job := func() {
		defer close(done)
		f()
	}
	select {
	case jobs <- job:
	default:
		select {
		case jobs <- job:
		case keptThreads <- struct{}{}:
			go keepThread(job)
		case <-ctx.Done():
			return
		}
	}
	<-done
}

func keepThread(first func()) {
	runtime.LockOSThread()
	first()
	for job := range jobs {
		job()
	}
}
