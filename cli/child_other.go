//go:build !linux

package cli

import "os/exec"

func dieWithParent(*exec.Cmd) (release func()) { return func() {} }
