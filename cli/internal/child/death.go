package child

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"syscall"
)

// Cause is why a child ended before its command did.
type Cause int

// The causes. For the last two, the parent ended it.
const (
	Crashed Cause = iota
	OutOfMemory
	Overran
	DeafToInterrupt
)

// Death is the end of a child that did not finish its command.
type Death struct {
	Cause Cause
	// What completes "the search ...", in one line. Dump is what the runtime printed.
	What, Dump string
}

func diagnose(killed Cause, waited error, dump string) *Death {
	d := &Death{Cause: killed, Dump: dump}
	first, _, _ := strings.Cut(dump, "\n")
	switch {
	case killed == Overran:
		d.What = "overran its time limit, and was ended"
	case killed == DeafToInterrupt:
		d.What = "did not stop when asked, and was ended"
	case regexp.MustCompile(`(?i)bad_alloc|out of memory|cannot allocate memory|pthread_create failed|failed to create new OS thread`).MatchString(dump):
		d.Cause, d.What = OutOfMemory, "ran out of memory"
	case wasKilled(waited):
		d.Cause, d.What = OutOfMemory, "was killed, most likely for lack of memory"
	default:
		d.What = fmt.Sprintf("crashed (%.200s)", cmp.Or(strings.TrimSpace(first), fmt.Sprint(cmp.Or(waited, errors.New("exit status 0")))))
	}
	return d
}

func wasKilled(waited error) bool {
	exit, ok := errors.AsType[*exec.ExitError](waited)
	if !ok {
		return false
	}
	status, ok := exit.Sys().(syscall.WaitStatus)
	return ok && status.Signaled() && status.Signal() == syscall.SIGKILL
}

// dumpStarts holds the first words of a dying process: Go's, C++'s and malloc's.
var dumpStarts = []string{
	"panic: ", "fatal error: ", "fatal: ", "runtime: ", "runtime/cgo: ", "unexpected fault address", "Exception 0x",
	"SIGSEGV: ", "SIGABRT: ", "SIGBUS: ", "SIGFPE: ", "SIGILL: ", "SIGTRAP: ", "SIGSYS: ", "SIGQUIT: ",
	"terminate called", "libc++abi", "cannot allocate memory",
	"free(): ", "malloc(): ", "realloc(): ", "munmap_chunk(): ", "double free", "corrupted ", "*** stack smashing",
}

const mostHeld = 1 << 20

// strayFilter passes on lines until one starts like a dump, and holds the rest back.
type strayFilter struct {
	w       io.Writer
	held    []byte
	dumping bool
}

func (s *strayFilter) Write(data []byte) (int, error) {
	// No dump is this long, so what looked like one was not.
	if s.held = append(s.held, data...); len(s.held) > 16*mostHeld || !s.dumping && len(s.held) > mostHeld {
		s.release()
	}
	for !s.dumping {
		end := bytes.IndexByte(s.held, '\n') + 1
		if end == 0 {
			break
		}
		line := string(s.held[:end])
		if s.dumping = slices.ContainsFunc(dumpStarts, func(start string) bool { return strings.HasPrefix(line, start) }); !s.dumping {
			_, _ = s.w.Write(s.held[:end]) // a closed standard error must not stop the search
			s.held = s.held[end:]
		}
	}
	return len(data), nil
}

func (s *strayFilter) release() {
	if len(s.held) > 0 {
		_, _ = s.w.Write(s.held)
	}
	s.held, s.dumping = nil, false
}

func (s *strayFilter) dump() string { return string(s.held) }
