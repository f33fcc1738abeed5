// Package progress shows the state of a solve on standard error.
package progress

import (
	"fmt"
	"io"
	"math"
	"os"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
)

const (
	tick      = 100 * time.Millisecond
	clearLine = "\r\x1b[K"
)

// Display redraws one line on a terminal. Elsewhere it prints a line when the
// figures change, and less often as time goes on.
type Display struct {
	w               io.Writer
	terminal, quiet bool
	began           time.Time
	stop            chan struct{}
	stopped         sync.WaitGroup

	mu      sync.Mutex
	now     formulations.Progress
	shown   string
	shownAt time.Duration
}

// Start begins a display. A quiet one shows only log lines.
func Start(w io.Writer, quiet bool) *Display {
	d := &Display{w: w, quiet: quiet, began: time.Now(), stop: make(chan struct{})}
	if f, ok := w.(*os.File); ok && !quiet {
		d.terminal = term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"
	}
	d.stopped.Go(func() {
		ticker := time.NewTicker(tick)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				d.draw()
			case <-d.stop:
				return
			}
		}
	})
	return d
}

// Update sets the figures to show.
func (d *Display) Update(now formulations.Progress) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.now = now
}

// Log prints a line above the display.
func (d *Display) Log(line string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.terminal {
		line = clearLine + line
	}
	fmt.Fprintln(d.w, line)
}

// Stop ends the display, and clears its line.
func (d *Display) Stop() {
	close(d.stop)
	d.stopped.Wait()
	if d.terminal {
		fmt.Fprint(d.w, clearLine)
	}
}

func (d *Display) draw() {
	d.mu.Lock()
	defer d.mu.Unlock()
	best, bound, elapsed := d.now.Objective, d.now.Bound, time.Since(d.began)
	figures := fmt.Sprintf("best %s  bound %s", compare.Number(best), compare.Number(bound))
	if best != nil && bound != nil && *best != 0 {
		figures += fmt.Sprintf("  gap %.2f%%", 100*math.Abs(1 - *bound / *best))
	}
	switch {
	case d.quiet:
	case d.terminal:
		fmt.Fprintf(d.w, "%s%6.1f s  %s", clearLine, elapsed.Seconds(), figures)
	case figures != d.shown && elapsed > d.shownAt+d.shownAt/4 && (best != nil || bound != nil):
		fmt.Fprintf(d.w, "%6.1f s  %s\n", elapsed.Seconds(), figures)
		d.shown, d.shownAt = figures, elapsed
	}
}
