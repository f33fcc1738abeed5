// Package highslib binds the C API of HiGHS, and installs the library.
package highslib

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"github.com/milp/milp/internal/native"
)

// Version is the release that Install fetches. The layout of the callback data
// changes between minor releases, so only 1.15.x is loaded.
const Version = "1.15.1"

// API holds the functions of the C API, named without their prefix.
type API struct {
	Path, Version string

	Create            func() uintptr
	Destroy           func(h uintptr)
	PassMip           func(h uintptr, cols, rows, nonzeros, format, sense int32, offset float64, cost, lower, upper, rowLower, rowUpper []float64, start, index []int32, value []float64, integrality []int32) int32
	AddRows           func(h uintptr, rows int32, lower, upper []float64, nonzeros int32, start, index []int32, value []float64) int32
	ChangeCosts       func(h uintptr, from, to int32, cost []float64) int32
	ChangeBounds      func(h uintptr, from, to int32, lower, upper []float64) int32
	ChangeRowBounds   func(h uintptr, from, to int32, lower, upper []float64) int32
	ChangeIntegrality func(h uintptr, from, to int32, integrality []int32) int32
	ClearIntegrality  func(h uintptr) int32
	ChangeOffset      func(h uintptr, offset float64) int32
	ResetOptions      func(h uintptr) int32
	SetOption         func(h uintptr, name, value string) int32
	SetSolution       func(h uintptr, values, rowValues, duals, rowDuals []float64) int32
	SetCallback       func(h, callback, data uintptr) int32
	StartCallback     func(h uintptr, kind int32) int32
	StopCallback      func(h uintptr, kind int32) int32
	ZeroAllClocks     func(h uintptr) int32
	ClearSolver       func(h uintptr) int32
	Run               func(h uintptr) int32
	ResetScheduler    func(blocking int32)
	ModelStatus       func(h uintptr) int32
	ObjectiveValue    func(h uintptr) float64
	Solution          func(h uintptr, values, duals, rowValues, rowDuals []float64) int32
	IntInfo           func(h uintptr, name string, value *int32) int32
	Int64Info         func(h uintptr, name string, value *int64) int32
	DoubleInfo        func(h uintptr, name string, value *float64) int32
}

// Load returns the library, which it finds on first use.
var Load = native.Cached(func() (*API, error) {
	var folders []string
	if folder, err := Folder(); err == nil {
		folders = append(folders, folder)
	}
	return native.Search("MILP_HIGHS_LIB", fileNames(), folders, open)
})

func fileNames() []string {
	switch runtime.GOOS {
	case "windows":
		return []string{"highs.dll", "libhighs.dll"}
	case "darwin":
		return []string{"libhighs.dylib", "libhighs.1.dylib"}
	}
	return []string{"libhighs.so", "libhighs.so.1"}
}

// Folder returns where Install puts the library, within the user's data folder.
func Folder() (string, error) {
	data := os.Getenv("XDG_DATA_HOME")
	if data == "" {
		var err error
		if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
			data, err = os.UserConfigDir()
		} else if data, err = os.UserHomeDir(); err == nil {
			data = filepath.Join(data, ".local", "share")
		}
		if err != nil {
			return "", err
		}
	}
	return filepath.Join(data, "milp", "highs-"+Version), nil
}

func open(path string) (*API, error) {
	lib, err := native.Open(path)
	if err != nil {
		return nil, err
	}
	var major, minor, patch func() int32
	var intSize func(uintptr) int32
	lib.Bind(&major, "Highs_versionMajor")
	lib.Bind(&minor, "Highs_versionMinor")
	lib.Bind(&patch, "Highs_versionPatch")
	if lib.Err != nil {
		return nil, lib.Err
	}
	api := &API{Path: path, Version: fmt.Sprintf("%d.%d.%d", major(), minor(), patch())}
	if major() != 1 || minor() != 15 {
		return nil, fmt.Errorf("it is HiGHS %s, and 1.15 is needed", api.Version)
	}
	for name, function := range map[string]any{
		"create": &api.Create, "destroy": &api.Destroy, "passMip": &api.PassMip, "addRows": &api.AddRows,
		"changeColsCostByRange": &api.ChangeCosts, "changeColsBoundsByRange": &api.ChangeBounds,
		"changeRowsBoundsByRange": &api.ChangeRowBounds, "changeColsIntegralityByRange": &api.ChangeIntegrality,
		"clearIntegrality": &api.ClearIntegrality, "changeObjectiveOffset": &api.ChangeOffset,
		"resetOptions": &api.ResetOptions, "setStringOptionValue": &api.SetOption, "setSolution": &api.SetSolution,
		"setCallback": &api.SetCallback, "startCallback": &api.StartCallback, "stopCallback": &api.StopCallback,
		"zeroAllClocks": &api.ZeroAllClocks, "clearSolver": &api.ClearSolver, "run": &api.Run,
		"resetGlobalScheduler": &api.ResetScheduler, "getModelStatus": &api.ModelStatus,
		"getObjectiveValue": &api.ObjectiveValue, "getSolution": &api.Solution, "getIntInfoValue": &api.IntInfo,
		"getInt64InfoValue": &api.Int64Info, "getDoubleInfoValue": &api.DoubleInfo,
		"getSizeofHighsInt": &intSize,
	} {
		lib.Bind(function, "Highs_"+name)
	}
	if lib.Err != nil {
		return nil, lib.Err
	}
	if size := intSize(0); size != 4 {
		return nil, fmt.Errorf("it is built with %d-bit integers, and 32 are needed", 8*size)
	}
	return api, nil
}
