package parallel

import (
	"slices"
	"sync"
)

// Turns lets a few of many goroutines run at a time. Of those that wait, the one with the
// least rank goes next.
type Turns struct {
	mu   sync.Mutex
	free int
	// waiting is sorted by rank.
	waiting []waiter
}

type waiter struct {
	rank float64
	turn chan struct{}
}

// NewTurns returns turns for so many goroutines at a time, and for one at least.
func NewTurns(atOnce int) *Turns { return &Turns{free: max(atOnce, 1)} }

// Take waits for a turn, which lasts until [Turns.Leave].
func (t *Turns) Take(rank float64) {
	t.mu.Lock()
	turn := t.queue(rank)
	t.admit()
	t.mu.Unlock()
	<-turn
}

// Leave ends a turn.
func (t *Turns) Leave() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.free++
	t.admit()
}

// GiveWay ends a turn and waits for the next, which comes at once unless a lesser rank waits.
func (t *Turns) GiveWay(rank float64) {
	t.mu.Lock()
	turn := t.queue(rank)
	t.free++
	t.admit()
	t.mu.Unlock()
	<-turn
}

func (t *Turns) queue(rank float64) <-chan struct{} {
	at := slices.IndexFunc(t.waiting, func(w waiter) bool { return w.rank >= rank })
	if at < 0 {
		at = len(t.waiting)
	}
	turn := make(chan struct{})
	t.waiting = slices.Insert(t.waiting, at, waiter{rank, turn})
	return turn
}

func (t *Turns) admit() {
	for ; t.free > 0 && len(t.waiting) > 0; t.free-- {
		close(t.waiting[0].turn)
		t.waiting = t.waiting[1:]
	}
}
