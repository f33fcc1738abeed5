package subprocess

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

// Death is how a child ended, when it should not have.
type Death struct {
	OutOfMemory bool
	// What completes "the solver ...", in one line. Dump is what the runtime printed.
	What, Dump string
}

var lackOfMemory = regexp.MustCompile(`(?i)bad_alloc|out of memory|cannot allocate memory|pthread_create failed|failed to create new OS thread`)

func diagnose(waited error, dump string) Death {
	switch {
	case lackOfMemory.MatchString(dump):
		return Death{true, "ran out of memory", dump}
	case wasKilled(waited):
		return Death{true, "was killed, most likely for lack of memory", dump}
	}
	first, _, _ := strings.Cut(dump, "\n")
	status := "exit status 0"
	if waited != nil {
		status = waited.Error()
	}
	return Death{false, fmt.Sprintf("crashed (%.200s)", cmp.Or(strings.TrimSpace(first), status)), dump}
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
	s.held = append(s.held, data...)
	// No dump is this long, so what looked like one was not.
	if len(s.held) > 16*mostHeld || !s.dumping && len(s.held) > mostHeld {
		s.release()
	}
	for !s.dumping {
		end := bytes.IndexByte(s.held, '\n') + 1
		if end == 0 {
			break
		}
		line := string(s.held[:end])
		s.dumping = slices.ContainsFunc(dumpStarts, func(start string) bool { return strings.HasPrefix(line, start) })
		if !s.dumping {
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
