package cli

import (
	"os/exec"
	"runtime"
	"syscall"
)

// dieWithParent keeps a killed comparison from leaving its solver running. Linux
// ties the signal to the thread that starts the child, so that thread is held.
func dieWithParent(child *exec.Cmd) (release func()) {
	child.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	runtime.LockOSThread()
	return runtime.UnlockOSThread
}
