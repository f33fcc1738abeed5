// Package progress shows the state of a solve on standard error.
package progress

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/resulttext"
)

const (
	tick      = 100 * time.Millisecond
	clearLine = "\r\x1b[K"
)

// Display redraws one line on a terminal. Elsewhere it prints a line when the
// figures change, and less often as time goes on. It is safe for concurrent use.
type Display struct {
	w     io.Writer
	quiet bool
	// terminal is nil if w is none.
	terminal *os.File

	mu      sync.Mutex
	timer   *time.Timer
	began   time.Time
	now     formulations.Progress
	shown   string
	shownAt time.Duration
	// drawn says that the terminal's line needs clearing.
	drawn bool
}

// New returns a display. A quiet one shows only what is written to it.
func New(w io.Writer, quiet bool) *Display {
	d := &Display{w: w, quiet: quiet}
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" {
		d.terminal = f
	}
	return d
}

// Begin starts the clock.
func (d *Display) Begin() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.began = time.Now()
	if !d.quiet {
		d.timer = time.AfterFunc(tick, d.draw)
	}
}

// Update sets the figures to show.
func (d *Display) Update(now formulations.Progress) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.now = now
}

// Write prints whole lines above the display.
func (d *Display) Write(lines []byte) (int, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.clear()
	return d.w.Write(lines)
}

// Stop ends the display, if it is running, and clears its line.
func (d *Display) Stop() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.timer != nil {
		d.timer.Stop()
	}
	d.timer = nil
	d.clear()
}

func (d *Display) clear() {
	if d.drawn {
		fmt.Fprint(d.w, clearLine)
	}
	d.drawn = false
}

func (d *Display) draw() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.timer == nil {
		return
	}
	d.timer.Reset(tick)
	text, elapsed := figures(d.now), time.Since(d.began)
	switch {
	case d.terminal != nil:
		line := []rune(fmt.Sprintf("%6.1f s  %s", elapsed.Seconds(), cmp.Or(text, "no solution yet")))
		// A line that wrapped could not be redrawn.
		if width, _, err := term.GetSize(int(d.terminal.Fd())); err == nil && width > 1 {
			line = line[:min(len(line), width-1)]
		}
		fmt.Fprint(d.w, clearLine, string(line))
		d.drawn = true
	case text != d.shown && elapsed > d.shownAt+d.shownAt/4 && text != "":
		fmt.Fprintf(d.w, "%6.1f s  %s\n", elapsed.Seconds(), text)
		d.shown, d.shownAt = text, elapsed
	}
}

// figures leaves out a bound of 0, which most problems have from the outset.
func figures(now formulations.Progress) string {
	var parts []string
	if now.Objective != nil {
		parts = append(parts, "best "+resulttext.Number(now.Objective))
	}
	if now.Bound != nil && *now.Bound != 0 {
		parts = append(parts, "bound "+resulttext.Number(now.Bound))
	}
	if gap := resulttext.Gap(now.Objective, now.Bound); gap != "" {
		parts = append(parts, "gap "+gap)
	}
	if now.Stage != "" {
		parts = append(parts, now.Stage)
	}
	return strings.Join(parts, "  ")
}
