// Package sciplib binds the C API of SCIP 10, and finds the library. Signatures and
// constants follow the headers of 10.0.2, in which a SCIP_Bool is 32 bits wide.
package sciplib

import (
	"fmt"
	"os"
	"reflect"
	"regexp"
	"runtime"
	"strings"

	"github.com/milp/milp/backends/internal/wheel"
	"github.com/milp/milp/internal/native"
)

// Wheel is the release that is installed. SCIP needs the libraries beside it in the wheel.
var Wheel = wheel.Library{
	Name: "SCIP", Version: "10.0.2", Variable: "MILP_SCIP_LIB", Requirement: "pyscipopt==6.3.0", Patterns: fileNames(),
	Wanted: regexp.MustCompile(`^(lib[\w+.-]+\.so[.\d]*|[\w+.-]+\.(dylib|dll))$`),
	Open: func(path string) error {
		_, err := open(path)
		return err
	},
}

func fileNames() []string {
	switch runtime.GOOS {
	case "windows":
		return []string{"libscip.dll", "libscip-*.dll"}
	case "darwin":
		return []string{"libscip.10.0.dylib", "libscip.dylib"}
	}
	return []string{"libscip.so.10.0", "libscip.so", "libscip-*.so.10.0"}
}

// Code is a SCIP_RETCODE.
type Code int32

// The codes that are told apart.
const (
	Okay     Code = 1
	NoMemory Code = -1
)

// API holds the functions of the C API. Each is named as in C, without the prefix
// and with a capital.
type API struct {
	Path, Version string

	MajorVersion, MinorVersion, TechVersion func() int32

	Create, Free                                        func(scip *uintptr) Code
	IncludeDefaultPlugins, FreeProb, ResetParams, Solve func(scip uintptr) Code
	InterruptSolve                                      func(scip uintptr) Code
	InterruptLP                                         func(scip uintptr, interrupt uint32) Code
	CreateProbBasic                                     func(scip uintptr, name string) Code
	AddOrigObjoffset, SetObjlimit                       func(scip uintptr, value float64) Code

	CreateVarBasic                         func(scip uintptr, v *uintptr, name *byte, lower, upper, cost float64, kind int32) Code
	AddVar, AddCons, AddPoolCut            func(scip, item uintptr) Code
	ReleaseVar, ReleaseCons                func(scip uintptr, item *uintptr) Code
	MarkDoNotAggrVar, MarkDoNotMultaggrVar func(scip, v uintptr) Code
	ReleaseRow                             func(scip uintptr, row *uintptr) Code
	GetNegatedVar                          func(scip, v uintptr, negated *uintptr) Code
	ChgVarBranchPriority                   func(scip, v uintptr, priority int32) Code
	AddVarLocksType                        func(scip, v uintptr, kind, down, up int32) Code
	CreateConsBasicLinear                  func(scip uintptr, cons *uintptr, name *byte, count int32, vars []uintptr, values []float64, lower, upper float64) Code
	CreateConsBasicIndicator               func(scip uintptr, cons *uintptr, name *byte, binary uintptr, count int32, vars []uintptr, values []float64, upper float64) Code
	CreateConsBasicSOS1                    func(scip uintptr, cons *uintptr, name *byte, count int32, vars []uintptr, weights []float64) Code
	CreateConsBasicSOS2                    func(scip uintptr, cons *uintptr, name *byte, count int32, vars []uintptr, weights []float64) Code
	CreateConsBasicBounddisjunction        func(scip uintptr, cons *uintptr, name *byte, count int32, vars []uintptr, sides []int32, bounds []float64) Code
	CreateConsBasicQuadraticNonlinear      func(scip uintptr, cons *uintptr, name *byte, count int32, vars []uintptr, values []float64,
		products int32, left, right []uintptr, coefs []float64, lower, upper float64) Code
	CreateConsBasicSOCNonlinear func(scip uintptr, cons *uintptr, name *byte, count int32, vars []uintptr, coefs, offsets []float64,
		constant float64, bound uintptr, boundCoef, boundOffset float64) Code
	GetSlackVarIndicator func(cons uintptr) uintptr

	GetParam        func(scip uintptr, name string) uintptr
	ParamGetType    func(param uintptr) int32
	SetBoolParam    func(scip uintptr, name string, value uint32) Code
	SetIntParam     func(scip uintptr, name string, value int32) Code
	SetLongintParam func(scip uintptr, name string, value int64) Code
	SetRealParam    func(scip uintptr, name string, value float64) Code
	SetCharParam    func(scip uintptr, name string, value byte) Code
	SetStringParam  func(scip uintptr, name, value string) Code

	SetHeuristics, SetPresolving, SetSeparating func(scip uintptr, setting int32, quiet uint32) Code

	GetStatus, GetStage              func(scip uintptr) int32
	GetDualbound, GetPrimalbound     func(scip uintptr) float64
	GetNTotalNodes, GetNLPIterations func(scip uintptr) int64
	GetBestSol                       func(scip uintptr) uintptr
	GetSolVals, SetSolVals           func(scip, sol uintptr, count int32, vars []uintptr, values []float64) Code
	CreateOrigSol                    func(scip uintptr, sol *uintptr, heuristic uintptr) Code
	AddSolFree                       func(scip uintptr, sol *uintptr, stored *uint32) Code
	TrySolFree                       func(scip uintptr, sol *uintptr, reason, completely, bounds, integrality, rows uint32, stored *uint32) Code

	IncludeConshdlrBasic func(scip uintptr, handler *uintptr, name, description string, enforcePriority, checkPriority, eager int32,
		needsConstraints uint32, enforceLP, enforcePseudo, check, lock, data uintptr) Code
	SetConshdlrSepa        func(scip, handler, separateLP, separatePoint uintptr, frequency, priority int32, delay uint32) Code
	CreateEmptyRowConshdlr func(scip uintptr, row *uintptr, handler uintptr, name *byte, lower, upper float64, local, modifiable, removable uint32) Code
	AddVarsToRow           func(scip, row uintptr, count int32, vars []uintptr, values []float64) Code
	RowGetNNonz            func(row uintptr) int32
	AddRow                 func(scip, row uintptr, force uint32, infeasible *uint32) Code
	IncludeHeurBasic       func(scip uintptr, heuristic *uintptr, name, description string, letter byte, priority, frequency, offset, depth int32,
		timing, usesSubSCIP uint32, execute, data uintptr) Code
	IncludeEventhdlrBasic func(scip uintptr, handler *uintptr, name, description string, execute, data uintptr) Code
	SetEventhdlrInit      func(scip, handler, initialize uintptr) Code
	CatchEvent            func(scip uintptr, kinds uint64, handler, data uintptr, position *int32) Code
	EventGetType          func(event uintptr) uint64
	EventGetSol           func(event uintptr) uintptr
	HasCurrentNodeLP      func(scip uintptr) uint32
	GetLPSolstat          func(scip uintptr) int32
	GetVarRedcost         func(scip, variable uintptr) float64

	MessagehdlrCreate        func(handler *uintptr, buffered uint32, file uintptr, quiet uint32, warning, dialog, info, free, data uintptr) Code
	CreateMessagehdlrDefault func(handler *uintptr, buffered uint32, file uintptr, quiet uint32) Code
	MessageFPrintInfo        func(handler, file uintptr, format string)
	MessagehdlrGetData       func(handler uintptr) uintptr
	MessagehdlrRelease       func(handler *uintptr) Code
	SetMessagehdlr           func(scip, handler uintptr) Code
	MessageSetErrorPrinting  func(printer, data uintptr)

	LpiCreate    func(lp *uintptr, messages uintptr, name string, sense int32) Code
	LpiFree      func(lp *uintptr) Code
	LpiLoadColLP func(lp uintptr, sense, columns int32, cost, lower, upper []float64, columnNames uintptr, rows int32,
		rowLower, rowUpper []float64, rowNames uintptr, nonzeros int32, start, index []int32, value []float64) Code
	LpiAddRows                                                              func(lp uintptr, rows int32, lower, upper []float64, names uintptr, nonzeros int32, start, index []int32, value []float64) Code
	LpiChgBounds, LpiChgSides                                               func(lp uintptr, count int32, index []int32, lower, upper []float64) Code
	LpiChgObj                                                               func(lp uintptr, count int32, index []int32, cost []float64) Code
	LpiIsObjlimExc, LpiIsIterlimExc                                         func(lp uintptr) uint32
	LpiSolveDual, LpiSolvePrimal                                            func(lp uintptr) Code
	LpiGetSol                                                               func(lp uintptr, objective *float64, point, duals, sums, reduced []float64) Code
	LpiGetBase, LpiSetBase                                                  func(lp uintptr, columns, rows []int32) Code
	LpiGetDualfarkas                                                        func(lp uintptr, ray []float64) Code
	LpiIsOptimal, LpiIsPrimalInfeasible, LpiIsDualInfeasible, LpiHasDualRay func(lp uintptr) uint32
	LpiInterrupt                                                            func(lp uintptr, interrupt uint32) Code
	LpiSetRealpar                                                           func(lp uintptr, param int32, value float64) Code
	LpiSetIntpar                                                            func(lp uintptr, param, value int32) Code
	LpiGetIterations                                                        func(lp uintptr, count *int32) Code
	LpiInfinity                                                             func(lp uintptr) float64
}

// Load returns the library, which it finds on first use.
var Load = native.Cached(func() (*API, error) {
	// A library on the system's path comes before the installed one.
	for _, name := range fileNames() {
		if os.Getenv(Wheel.Variable) == "" && !strings.Contains(name, "*") {
			if api, err := open(name); err == nil {
				return api, nil
			}
		}
	}
	var folders []string
	if folder, err := Wheel.Folder(); err == nil {
		folders = append(folders, folder)
	}
	return native.Search(Wheel.Variable, fileNames(), folders, open)
})

func open(path string) (*API, error) {
	lib, err := native.Open(path)
	if err != nil {
		return nil, err
	}
	api := &API{Path: path}
	fields := reflect.ValueOf(api).Elem()
	for i := range fields.NumField() {
		if name := fields.Type().Field(i).Name; fields.Field(i).Kind() == reflect.Func {
			lib.Bind(fields.Field(i).Addr().Interface(), "SCIP"+strings.ToLower(name[:1])+name[1:])
		}
	}
	if api.MajorVersion == nil || api.MinorVersion == nil || api.TechVersion == nil {
		return nil, lib.Err
	}
	// Version 10 renumbered the statuses, and a later one may do so again.
	api.Version = fmt.Sprintf("%d.%d.%d", api.MajorVersion(), api.MinorVersion(), api.TechVersion())
	if api.MajorVersion() != 10 {
		return nil, fmt.Errorf("it is SCIP %s, and 10 is needed", api.Version)
	}
	if lib.Err != nil {
		return nil, lib.Err
	}
	return api, nil
}
