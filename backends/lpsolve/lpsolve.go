// Package lpsolve is the backend for lp_solve 5.5, which it loads at run time.
//
// The library is looked for at MILP_LPSOLVE_LIB, beside the executable, and then
// on the system. lp_solve has one thread, no seed and no warm start for integer
// models; a result's warnings say when one of those was asked for.
//
// [backends.Native] takes the whole-number settings scaling, pivoting, bb_rule,
// bb_floorfirst, improve, simplextype and anti_degen, as lp_solve's set_ functions do.
package lpsolve

import (
	"context"
	"fmt"
	"runtime"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/native"
	"github.com/milp/milp/model"
)

// Solver is the lp_solve backend.
type Solver struct{}

// New returns the backend. The library is loaded on first use.
func New() Solver { return Solver{} }

// Name returns "lpsolve".
func (Solver) Name() string { return "lpsolve" }

// Version returns the version of the library.
func (Solver) Version() (string, error) {
	lib, err := load()
	if err != nil {
		return "", err
	}
	return lib.version, nil
}

// Solve solves m once.
func (s Solver) Solve(ctx context.Context, m *model.Model, options ...backends.Option) (*backends.Result, error) {
	return backends.Solve(ctx, s, m, options...)
}

// NewEngine implements [backends.Solver].
func (Solver) NewEngine() (backends.Engine, error) {
	lib, err := load()
	if err != nil {
		return nil, err
	}
	return &engine{lib: lib}, nil
}

// library holds the functions of the C API. Rows and columns count from 1.
type library struct {
	version string

	makeLP                func(rows, columns int32) uintptr
	deleteLP              func(lp uintptr)
	setRowMode            func(lp uintptr, on bool) bool
	addConstraint         func(lp uintptr, count int32, values []float64, columns []int32, kind int32, rhs float64) bool
	setObjective          func(lp uintptr, count int32, values []float64, columns []int32) bool
	setRange              func(lp uintptr, row int32, width float64) bool
	setBounds             func(lp uintptr, column int32, lower, upper float64) bool
	setInt                func(lp uintptr, column int32, integer bool) bool
	setGap                func(lp uintptr, absolute bool, gap float64)
	setEpsDual, setEpsInt func(lp uintptr, tolerance float64)
	setVerbose            func(lp uintptr, level int32)
	setDepthLimit         func(lp uintptr, limit int32)
	setPresolve           func(lp uintptr, mode, loops int32)
	setOutputFile         func(lp uintptr, path string) bool
	putAbort, putLog      func(lp, callback, handle uintptr)
	putMessage            func(lp, callback, handle uintptr, mask int32)
	solve                 func(lp uintptr) int32
	variables, duals      func(lp uintptr, values []float64) bool
	basis                 func(lp uintptr, basis []int32, nonbasic bool) bool
	setBasis              func(lp uintptr, basis []int32, nonbasic bool) bool
	nodes                 func(lp uintptr) int64
	columns               func(lp uintptr) int32
	setNegRange           func(lp uintptr, bound float64)
	setSolutionLimit      func(lp uintptr, limit int32)
	setWeights            func(lp uintptr, weights []float64) bool
	// setAccuracy is nil in releases from before the check that it sets.
	setAccuracy func(lp uintptr, accuracy float64)
	settings    map[string]func(lp uintptr, value int32)
}

// values returns the value of every column.
func (lib *library) values(lp uintptr) []float64 {
	values := make([]float64, lib.columns(lp))
	if !lib.variables(lp, values) {
		return nil
	}
	return values
}

var find = native.Cached(func() (*library, error) {
	name := map[string]string{"windows": "lpsolve55.dll", "darwin": "liblpsolve55.dylib"}[runtime.GOOS]
	if name == "" {
		name = "liblpsolve55.so"
	}
	return native.Search("MILP_LPSOLVE_LIB", []string{name}, []string{"/usr/lib/lp_solve"}, open)
})

func load() (*library, error) {
	lib, err := find()
	if err != nil {
		return nil, fmt.Errorf("%w: lp_solve: %w; run \"apt-get install lp-solve\" or \"brew install lp_solve\", or set MILP_LPSOLVE_LIB",
			backends.ErrUnavailable, err)
	}
	return lib, nil
}

func open(path string) (*library, error) {
	shared, err := native.Open(path)
	if err != nil {
		return nil, err
	}
	lib := &library{settings: map[string]func(uintptr, int32){}}
	var version func(major, minor, release, build *int32)
	for name, function := range map[string]any{
		"lp_solve_version": &version, "make_lp": &lib.makeLP, "delete_lp": &lib.deleteLP, "set_add_rowmode": &lib.setRowMode,
		"add_constraintex": &lib.addConstraint, "set_obj_fnex": &lib.setObjective, "set_rh_range": &lib.setRange,
		"set_bounds": &lib.setBounds, "set_int": &lib.setInt, "set_mip_gap": &lib.setGap,
		"set_epsint": &lib.setEpsInt, "set_epsd": &lib.setEpsDual, "set_verbose": &lib.setVerbose, "set_bb_depthlimit": &lib.setDepthLimit,
		"set_presolve": &lib.setPresolve, "set_outputfile": &lib.setOutputFile, "put_abortfunc": &lib.putAbort,
		"put_logfunc": &lib.putLog, "put_msgfunc": &lib.putMessage, "solve": &lib.solve, "get_variables": &lib.variables,
		"get_dual_solution": &lib.duals, "get_basis": &lib.basis, "set_basis": &lib.setBasis, "get_total_nodes": &lib.nodes,
		"get_Ncolumns": &lib.columns, "set_negrange": &lib.setNegRange, "set_solutionlimit": &lib.setSolutionLimit, "set_var_weights": &lib.setWeights,
	} {
		shared.Bind(function, name)
	}
	for _, name := range []string{"scaling", "pivoting", "bb_rule", "bb_floorfirst", "improve", "simplextype", "anti_degen"} {
		var set func(uintptr, int32)
		shared.Bind(&set, "set_"+name)
		lib.settings[name] = set
	}
	if shared.Err != nil {
		return nil, shared.Err
	}
	shared.Bind(&lib.setAccuracy, "set_break_numeric_accuracy")
	var v [4]int32
	version(&v[0], &v[1], &v[2], &v[3])
	lib.version = fmt.Sprintf("%d.%d.%d.%d", v[0], v[1], v[2], v[3])
	if v[0] != 5 || v[1] != 5 {
		return nil, fmt.Errorf("it is lp_solve %s, and 5.5 is needed", lib.version)
	}
	return lib, nil
}
