// Package cpsatlib binds the C interface of CP-SAT, and finds the library. It follows
// ortools/sat/c_api/cp_solver_c.h of OR-Tools 9.15.
package cpsatlib

import (
	"fmt"
	"path"
	"regexp"
	"runtime"

	"github.com/milp/milp/backends/internal/wheel"
	"github.com/milp/milp/internal/native"
)

// Wheel is the release that is installed. OR-Tools needs the other libraries in the wheel.
// Their folders also keep its own HiGHS and SCIP from being taken for the backends'.
var Wheel = wheel.Library{
	Name: "CP-SAT", Version: "9.15", Variable: "MILP_CPSAT_LIB", Requirement: "ortools==9.15.6755",
	KeepFolders: true, Patterns: []string{path.Join("ortools", ".libs", fileName()), fileName()},
	Wanted: regexp.MustCompile(`^(LICENSE|lib[\w+.-]+\.so[.\d]*|[\w+.-]+\.(dylib|dll))$`),
	Open: func(path string) error {
		_, err := open(path)
		return err
	},
}

func fileName() string {
	switch runtime.GOOS {
	case "windows":
		return "ortools.dll"
	case "darwin":
		return "libortools.9.dylib"
	}
	return "libortools.so.9"
}

// API holds the functions of the C interface. Models, parameters and responses are
// serialised protocol buffers.
type API struct {
	Path, Version string

	NewEnv                 func() uintptr
	DestroyEnv, StopSearch func(env uintptr)
	Solve                  func(env uintptr, model []byte, modelSize int32, parameters []byte, parametersSize int32, response **byte, responseSize *int32)
	// Free frees a response.
	Free func(response *byte)
}

// Load returns the library, which it finds on first use.
var Load = native.Cached(func() (*API, error) {
	var folders []string
	if folder, err := Wheel.Folder(); err == nil {
		folders = append(folders, folder)
	}
	return native.Search(Wheel.Variable, Wheel.Patterns, folders, open)
})

// versionSymbol returns the name of a C++ function of no arguments, as the C interface has no version.
func versionSymbol(name string) string {
	if runtime.GOOS == "windows" {
		return "?" + name + "@operations_research@@YAHXZ"
	}
	return fmt.Sprintf("_ZN19operations_research%d%sEv", len(name), name)
}

func open(path string) (*API, error) {
	lib, err := native.OpenBundle(path)
	if err != nil {
		return nil, err
	}
	var major, minor func() int32
	lib.Bind(&major, versionSymbol("OrToolsMajorVersion"))
	lib.Bind(&minor, versionSymbol("OrToolsMinorVersion"))
	if lib.Err != nil {
		return nil, lib.Err
	}
	api := &API{Path: path, Version: fmt.Sprintf("%d.%d", major(), minor())}
	// The functions and the messages' fields have both changed between releases.
	if api.Version != "9.15" {
		return nil, fmt.Errorf("it is OR-Tools %s, and 9.15 is needed", api.Version)
	}
	lib.Bind(&api.NewEnv, "SolveCpNewEnv")
	lib.Bind(&api.DestroyEnv, "SolveCpDestroyEnv")
	lib.Bind(&api.StopSearch, "SolveCpStopSearch")
	lib.Bind(&api.Solve, "SolveCpInterruptible")
	lib.Bind(&api.Free, "MathOptFree") // the free that matches the library's own malloc
	if lib.Err != nil {
		return nil, lib.Err
	}
	return api, nil
}
