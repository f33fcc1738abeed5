// Package native finds and opens solvers' shared libraries without cgo.
package native

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
)

// Library is an open shared library.
type Library struct {
	handle uintptr
	// Err is the first failure of Bind.
	Err error
}

// Open opens a library by path, or by name from the system's folders.
func Open(path string) (*Library, error) {
	opening.Lock()
	defer opening.Unlock()
	if bundled[path] {
		return nil, fmt.Errorf("%s is now the name of another library's own copy", path)
	}
	return openWhole(path, false)
}

// OpenBundle is like [Open], for a library that has its own copies of other solvers beside
// it, and does not call them. The loader knows a library by its name alone, so that either
// copy may stand in for the other. Functions are therefore bound only when they are called,
// and from now on Open refuses the copies' bare names.
func OpenBundle(path string) (*Library, error) {
	opening.Lock()
	defer opening.Unlock()
	library, err := openWhole(path, true)
	if err == nil && filepath.Base(path) != path {
		for _, beside := range Find(filepath.Dir(path), []string{"*"}) {
			bundled[filepath.Base(beside)] = true
		}
	}
	return library, err
}

var (
	opening sync.Mutex
	// bundled holds the names of the files beside each open bundle.
	bundled = map[string]bool{}
)

func openWhole(path string, lazily bool) (*Library, error) {
	if err := checkWhole(path); err != nil {
		return nil, err
	}
	handle, err := open(path, lazily)
	if err != nil {
		return nil, withCause(err)
	}
	return &Library{handle: handle}, nil
}

// Bind points the function variable at the named symbol.
func (l *Library) Bind(function any, name string) {
	address, err := symbol(l.handle, name)
	if err != nil {
		if l.Err == nil {
			l.Err = fmt.Errorf("it has no function %s", name)
		}
		return
	}
	purego.RegisterFunc(function, address)
}

// Search loads the first library that works: the one that the environment
// variable names, if it is set; or else one beside the executable, in one of the
// folders, or on the system's own path. In folders, names may be patterns.
func Search[T any](variable string, names, folders []string, load func(path string) (*T, error)) (*T, error) {
	if path := os.Getenv(variable); path != "" {
		loaded, err := load(path)
		if err != nil {
			return nil, fmt.Errorf("%s is %s: %w", variable, path, err)
		}
		return loaded, nil
	}
	if executable, err := os.Executable(); err == nil {
		if target, err := filepath.EvalSymlinks(executable); err == nil {
			executable = target
		}
		beside := filepath.Dir(executable)
		folders = append([]string{beside, filepath.Join(beside, "lib")}, folders...)
	}
	if prefix := os.Getenv("CONDA_PREFIX"); prefix != "" {
		folders = append(folders, filepath.Join(prefix, "lib"), filepath.Join(prefix, "Library", "bin"))
	}
	if runtime.GOOS == "darwin" {
		folders = append(folders, "/opt/homebrew/lib", "/usr/local/lib")
	}
	failure := errors.New("the library was not found")
	for _, folder := range folders {
		for _, path := range Find(folder, names) {
			loaded, err := load(path)
			if err == nil {
				return loaded, nil
			}
			failure = fmt.Errorf("%s: %w", path, err)
		}
	}
	for _, name := range names {
		if filepath.Base(name) != name {
			continue // the loader would look for it in the working folder
		}
		if loaded, err := load(name); err == nil {
			return loaded, nil
		}
	}
	return nil, failure
}

// Find returns the files in folder whose names match any of the patterns, in their order.
func Find(folder string, patterns []string) (paths []string) {
	for _, pattern := range patterns {
		matches, _ := fs.Glob(os.DirFS(folder), pattern) // fails only for a malformed pattern
		for _, name := range matches {
			paths = append(paths, filepath.Join(folder, name))
		}
	}
	return paths
}

// Cached remembers the first success of find. A failure is not remembered, since
// the library may be installed later.
func Cached[T any](find func() (*T, error)) func() (*T, error) {
	var mu sync.Mutex
	var found *T
	return func() (*T, error) {
		mu.Lock()
		defer mu.Unlock()
		var err error
		if found == nil {
			found, err = find()
		}
		return found, err
	}
}

// String copies a C string.
func String(p *byte) string {
	if p == nil {
		return ""
	}
	n := 0
	for *(*byte)(unsafe.Add(unsafe.Pointer(p), n)) != 0 {
		n++
	}
	return string(unsafe.Slice(p, n))
}
