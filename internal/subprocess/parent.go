package subprocess

import (
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
)

// Parent is a child's link to the process that started it.
type Parent struct {
	io.Reader
	io.Writer
}

// Attach returns nil unless [Start] has started this process for the role. From then on it
// calls interrupt for each [Child.Interrupt], and ends the process when its parent is gone.
func Attach(role string, interrupt func(task uint64)) *Parent {
	var up, down, orders uintptr
	var given string
	_, err := fmt.Sscanf(os.Getenv(variable), "%d %d %d %q", &up, &down, &orders, &given)
	if err != nil || given != role {
		return nil
	}
	_ = os.Unsetenv(variable) // it only fails for a malformed name
	// Unlike signal.Ignore, this is not passed on to the programs that the child starts.
	signal.Notify(make(chan os.Signal, 1), stops()...)
	go obey(inherited(orders), interrupt)
	return &Parent{inherited(down), inherited(up)}
}

func stops() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) {
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}

func obey(orders io.Reader, interrupt func(task uint64)) {
	for {
		var task uint64
		if binary.Read(orders, binary.LittleEndian, &task) != nil {
			os.Exit(0)
		}
		interrupt(task)
	}
}
