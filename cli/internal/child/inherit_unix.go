//go:build unix

package child

import (
	"os"
	"os/exec"
	"syscall"
)

// bequeath lets the next child inherit files, until release. They keep numbers that
// are free here, where ExtraFiles would cover a /dev/fd/3 that the user has passed.
func bequeath(_ *exec.Cmd, files ...*os.File) (handles []uintptr, release func(), err error) {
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
