//go:build unix

package subprocess

import (
	"os"
	"os/exec"
	"syscall"
)

// bequeath lets a command inherit files, until release.
func bequeath(command *exec.Cmd, standsIn bool, files []*os.File) (handles []uintptr, release func(), err error) {
	if standsIn {
		return duplicate(files)
	}
	// In a group of its own, a child is safe from Ctrl-C even as it starts.
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.ExtraFiles = files
	const firstExtra = 3
	for k := range files {
		handles = append(handles, uintptr(firstExtra+k))
	}
	return handles, func() {}, nil
}

// duplicate gives files numbers that are free here, where ExtraFiles would cover a
// /dev/fd/3 that the user has passed.
func duplicate(files []*os.File) (handles []uintptr, release func(), err error) {
	release = func() {
		for _, handle := range handles {
			_ = syscall.Close(int(handle))
		}
	}
	for _, file := range files {
		copied, err := syscall.Dup(int(file.Fd()))
		if err != nil {
			return handles, release, err
		}
		handles = append(handles, uintptr(copied))
	}
	return handles, release, nil
}

func inherited(handle uintptr) *os.File {
	syscall.CloseOnExec(int(handle))
	return os.NewFile(handle, "parent")
}
