package native

import (
	"bytes"
	"debug/elf"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// checkWhole refuses a library that is cut short, or that needs one beside it that is.
// The loader would map such a file, and the process would die of SIGBUS on touching it.
func checkWhole(path string) error {
	if filepath.Base(path) == path {
		return nil // only the loader knows which file a bare name stands for
	}
	seen := map[string]bool{path: true}
	for queue := []string{path}; len(queue) > 0; queue = queue[1:] {
		needed, whole := readLibrary(queue[0])
		if !whole {
			return fmt.Errorf("the file %s is cut short, and must be installed again", filepath.Base(queue[0]))
		}
		for _, name := range needed {
			beside := filepath.Join(filepath.Dir(path), name)
			if !seen[beside] {
				seen[beside] = true
				queue = append(queue, beside)
			}
		}
	}
	return nil
}

// readLibrary returns the libraries that one needs. A file that is missing, or is
// no library at all, counts as whole, since the loader reports those well.
func readLibrary(path string) (needed []string, whole bool) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, true
	}
	library, err := elf.Open(path)
	if err != nil {
		return nil, !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF)
	}
	defer library.Close()
	for _, segment := range library.Progs {
		if segment.Off+segment.Filesz > uint64(info.Size()) {
			return nil, false
		}
	}
	needed, _ = library.ImportedLibraries() // a stripped library lists none
	return needed, true
}

// withCause adds to the loader's error what it cannot know.
func withCause(err error) error {
	mapped, _ := os.ReadFile("/proc/self/maps") // without it, nothing is added
	return blameMusl(err, mapped)
}

func blameMusl(err error, mapped []byte) error {
	if !bytes.Contains(mapped, []byte("/ld-musl-")) && !bytes.Contains(mapped, []byte("musl/libc.so")) {
		return err
	}
	return fmt.Errorf("%w; this system's C library is musl, as on Alpine, and the solvers that setup installs need glibc: "+
		"use a base such as Debian, or build the solver for musl", err)
}
