//go:build unix

package process

import (
	"os"
	"syscall"
)

// Signals go to the whole group. They fail only if it has ended already.

func interrupt(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGINT) }

func kill(leader *os.Process) {
	_ = syscall.Kill(-leader.Pid, syscall.SIGKILL)
	_ = leader.Kill() // it may have left its group
}
