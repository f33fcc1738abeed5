// Package subprocess runs a second copy of this program, which can be killed, and whose
// crash costs the first nothing. The copy is given a role, which it takes up with [Attach].
//
// Signals are for the first copy to handle. A child ignores them, is asked to stop through
// [Child.Interrupt], and ends when its parent does.
package subprocess

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"
)

// variable holds a child's ends of its three pipes, and then its role.
const variable = "MILP_SUBPROCESS"

// Options describe a child.
type Options struct {
	Role string
	Args []string
	// Output gets what the child prints, apart from a crash's dump. It may be nil.
	Output io.Writer
	// StandsIn gives the child this process's standard input, open files and process
	// group, so that it can do a command's work. Otherwise it has none of them.
	StandsIn bool
}

// Child is a running copy. Reading and writing talk to its [Parent], and fail once it has ended.
type Child struct {
	io.Reader
	io.Writer

	process *os.Process
	pipes   []*os.File
	orders  *os.File
	output  *strayFilter
	// ended is closed when waited has been set.
	ended  chan struct{}
	waited error
}

// Start starts a child. The caller must Close it.
func Start(o Options) (_ *Child, err error) {
	if os.Getenv(variable) != "" {
		return nil, errors.New("this is a second copy of the program, and has not taken up its role")
	}
	path, err := executable()
	if err != nil {
		return nil, err
	}
	c := &Child{output: &strayFilter{w: io.Discard}, ended: make(chan struct{})}
	if o.Output != nil {
		c.output.w = o.Output
	}
	theirs, err := c.openPipes()
	defer closeAll(theirs)
	if err != nil {
		closeAll(c.pipes)
		return nil, err
	}

	command := exec.Command(path, o.Args...)
	command.Args[0], command.WaitDelay = os.Args[0], time.Second
	command.Stdout, command.Stderr = c.output, c.output
	if o.StandsIn {
		command.Stdin = os.Stdin
	}
	handles, release, err := bequeath(command, o.StandsIn, theirs)
	defer release()
	if err == nil {
		command.Env = append(os.Environ(), fmt.Sprintf("%s=%d %d %d %q", variable, handles[0], handles[1], handles[2], o.Role))
		err = command.Start()
	}
	if err != nil {
		closeAll(c.pipes)
		return nil, err
	}
	c.process = command.Process
	go func() {
		c.waited = command.Wait()
		close(c.ended)
	}()
	return c, nil
}

// executable returns the path of this program, even if its file has since been replaced.
func executable() (string, error) {
	const own = "/proc/self/exe"
	path, err := os.Executable()
	running, noProc := os.Stat(own)
	if noProc != nil {
		return path, err
	}
	if named, err := os.Stat(path); err == nil && os.SameFile(named, running) {
		return path, nil
	}
	return own, nil
}

// openPipes returns the child's ends: where it writes, where it reads, and where its orders come.
func (c *Child) openPipes() (theirs []*os.File, err error) {
	for _, childWrites := range []bool{true, false, false} {
		their, our, err := os.Pipe()
		if err != nil {
			return theirs, err
		}
		if childWrites {
			their, our = our, their
		}
		theirs, c.pipes = append(theirs, their), append(c.pipes, our)
	}
	c.Reader, c.Writer, c.orders = c.pipes[0], c.pipes[1], c.pipes[2]
	return theirs, nil
}

func closeAll(files []*os.File) {
	for _, file := range files {
		file.Close()
	}
}

// Interrupt passes a number to the function that the child gave to [Attach], whatever else
// the child is doing.
func (c *Child) Interrupt(task uint64) {
	_, _ = c.orders.Write(binary.LittleEndian.AppendUint64(nil, task)) // a child that has ended needs no order
}

// Kill ends the child at once.
func (c *Child) Kill() { _ = c.process.Kill() }

// Ended reports whether the child is known to have ended.
func (c *Child) Ended() bool {
	select {
	case <-c.ended:
		return true
	default:
		return false
	}
}

// Wait waits for a child that has done its work, and passes on the rest of its output.
func (c *Child) Wait() {
	<-c.ended
	c.output.release()
}

// Death waits for a child that has stopped talking sense, and says how it ended.
func (c *Child) Death() Death {
	const timeToDump = 5 * time.Second
	defer time.AfterFunc(timeToDump, c.Kill).Stop()
	<-c.ended
	return diagnose(c.waited, string(c.output.held))
}

// Close makes the child exit, if it has not, and does not wait for that.
func (c *Child) Close() { closeAll(c.pipes) }
