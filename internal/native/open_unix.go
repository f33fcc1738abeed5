//go:build !windows

package native

import "github.com/ebitengine/purego"

func open(path string, lazily bool) (uintptr, error) {
	if lazily {
		return purego.Dlopen(path, purego.RTLD_LAZY|purego.RTLD_LOCAL)
	}
	return purego.Dlopen(path, purego.RTLD_NOW|purego.RTLD_LOCAL)
}

func symbol(handle uintptr, name string) (uintptr, error) { return purego.Dlsym(handle, name) }
