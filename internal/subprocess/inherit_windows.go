package subprocess

import (
	"os"
	"os/exec"
	"syscall"
)

// bequeath lets a command inherit files.
func bequeath(command *exec.Cmd, _ bool, files []*os.File) (handles []uintptr, release func(), err error) {
	command.SysProcAttr = &syscall.SysProcAttr{}
	for _, file := range files {
		handle := syscall.Handle(file.Fd())
		if err := syscall.SetHandleInformation(handle, syscall.HANDLE_FLAG_INHERIT, syscall.HANDLE_FLAG_INHERIT); err != nil {
			return nil, func() {}, err
		}
		command.SysProcAttr.AdditionalInheritedHandles = append(command.SysProcAttr.AdditionalInheritedHandles, handle)
		handles = append(handles, uintptr(handle))
	}
	return handles, func() {}, nil
}

func inherited(handle uintptr) *os.File { return os.NewFile(handle, "parent") }
