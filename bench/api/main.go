// Api lists what a release exported and today's code does not.
//
//	api TODAY.export RELEASE.export...
//
// The files are those that "apidiff -m -w" writes. Apidiff's own comparison takes a type
// that has moved to another package, behind an alias, for a different type. This one
// follows the alias, and compares the members.
package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"strings"

	"golang.org/x/tools/go/gcexportdata"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "api:", err)
		os.Exit(1)
	}
}

func run(paths []string) error {
	if len(paths) < 2 {
		return errors.New("usage: api TODAY.export RELEASE.export")
	}
	today, err := read(paths[0])
	if err != nil {
		return err
	}
	broken := 0
	for _, path := range paths[1:] {
		release, err := read(path)
		if err != nil {
			return err
		}
		for _, change := range breaks(release, today) {
			fmt.Printf("%s: %s\n", path, change)
			broken++
		}
	}
	if broken > 0 {
		return fmt.Errorf("%d promises are broken", broken)
	}
	return nil
}

// read returns the packages of an export file, which is an archive with an entry for each.
func read(path string) ([]*types.Package, error) {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	defer archive.Close()
	var packages []*types.Package
	for _, entry := range archive.File {
		importPath, isPackage := strings.CutSuffix(entry.Name, ".x")
		if !isPackage {
			continue
		}
		data, err := fs.ReadFile(archive, entry.Name)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		p, err := gcexportdata.Read(bytes.NewReader(data), token.NewFileSet(), map[string]*types.Package{}, importPath)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		packages = append(packages, p)
	}
	if len(packages) == 0 {
		return nil, fmt.Errorf("%s describes no package", path)
	}
	return packages, nil
}
