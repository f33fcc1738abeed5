// Package highslib binds the C API of HiGHS, and finds the library.
package highslib

import (
	"fmt"
	"regexp"
	"runtime"

	"github.com/milp/milp/backends/internal/wheel"
	"github.com/milp/milp/internal/native"
)

// Wheel is the release that is installed. The layout of the callback data can change
// between minor releases, so only those whose headers were read are loaded. In 1.16
// the one new field before those that we use fills what was padding.
var Wheel = wheel.Library{
	Name: "HiGHS", Version: "1.15.1", Variable: "MILP_HIGHS_LIB", Requirement: "highsbox==1.15.1", Patterns: fileNames(),
	// OpenBLAS is left out on Linux, where HiGHS does not link it.
	Wanted: regexp.MustCompile(`^(LICENSE\.txt|libhighs\.so[.\d]*|[\w.-]+\.(dylib|dll))$`),
	Open: func(path string) error {
		_, err := open(path)
		return err
	},
}

// API holds the functions of the C API, named without their prefix.
type API struct {
	Path, Version string

	Create                                func() uintptr
	Destroy                               func(h uintptr)
	PassMip                               func(h uintptr, cols, rows, nonzeros, format, sense int32, offset float64, cost, lower, upper, rowLower, rowUpper []float64, start, index []int32, value []float64, integrality []int32) int32
	AddRows                               func(h uintptr, rows int32, lower, upper []float64, nonzeros int32, start, index []int32, value []float64) int32
	ChangeCosts                           func(h uintptr, from, to int32, cost []float64) int32
	ChangeBounds                          func(h uintptr, from, to int32, lower, upper []float64) int32
	ChangeRowBounds                       func(h uintptr, from, to int32, lower, upper []float64) int32
	ChangeSomeBounds, ChangeSomeRowBounds func(h uintptr, count int32, index []int32, lower, upper []float64) int32
	SetIntOption                          func(h uintptr, name string, value int32) int32
	SetDoubleOption                       func(h uintptr, name string, value float64) int32
	ChangeIntegrality                     func(h uintptr, from, to int32, integrality []int32) int32
	ClearIntegrality                      func(h uintptr) int32
	ChangeOffset                          func(h uintptr, offset float64) int32
	ResetOptions                          func(h uintptr) int32
	SetOption                             func(h uintptr, name, value string) int32
	SetSolution                           func(h uintptr, values, rowValues, duals, rowDuals []float64) int32
	SetCallback                           func(h, callback, data uintptr) int32
	StartCallback                         func(h uintptr, kind int32) int32
	StopCallback                          func(h uintptr, kind int32) int32
	ZeroAllClocks                         func(h uintptr) int32
	ClearSolver                           func(h uintptr) int32
	Run                                   func(h uintptr) int32
	ResetScheduler                        func(blocking int32)
	ModelStatus                           func(h uintptr) int32
	ObjectiveValue                        func(h uintptr) float64
	Solution                              func(h uintptr, values, duals, rowValues, rowDuals []float64) int32
	IntInfo                               func(h uintptr, name string, value *int32) int32
	Int64Info                             func(h uintptr, name string, value *int64) int32
	PassHessian                           func(h uintptr, size, nonzeros, format int32, start, index []int32, value []float64) int32
	OptionType                            func(h uintptr, name string, kind *int32) int32
	Basis, SetBasis                       func(h uintptr, columns, rows []int32) int32
	DualRay                               func(h uintptr, found *int32, ray []float64) int32
	DoubleInfo                            func(h uintptr, name string, value *float64) int32
}

// Load returns the library, which it finds on first use.
var Load = native.Cached(func() (*API, error) {
	var folders []string
	if folder, err := Wheel.Folder(); err == nil {
		folders = append(folders, folder)
	}
	return native.Search(Wheel.Variable, fileNames(), folders, open)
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
	if major() != 1 || minor() < 15 || minor() > 16 {
		return nil, fmt.Errorf("it is HiGHS %s, and 1.15 or 1.16 is needed", api.Version)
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
		"passHessian": &api.PassHessian, "getOptionType": &api.OptionType, "getBasis": &api.Basis, "setBasis": &api.SetBasis,
		"changeColsBoundsBySet": &api.ChangeSomeBounds, "changeRowsBoundsBySet": &api.ChangeSomeRowBounds,
		"setIntOptionValue": &api.SetIntOption, "setDoubleOptionValue": &api.SetDoubleOption,
		"getDualRay": &api.DualRay, "getSizeofHighsInt": &intSize,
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
