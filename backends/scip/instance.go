package scip

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/setting"
	"github.com/milp/milp/backends/scip/internal/sciplib"
)

// instance is a SCIP with its plug-ins. Making one takes longer than a small
// search, so a few are kept for the next.
type instance struct {
	api  *sciplib.API
	scip uintptr
	// lazy says that it has the plug-ins for a tree's callbacks. A handler that
	// cannot be copied weakens SCIP's heuristics, so other searches do without.
	lazy bool
	// discard says that it is to be freed, and not used again.
	discard bool
}

var idle = map[bool]chan *instance{false: make(chan *instance, 4), true: make(chan *instance, 4)}

func acquire(api *sciplib.API, lazy bool) (*instance, error) {
	select {
	case in := <-idle[lazy]:
		return in, nil
	default:
	}
	in := &instance{api: api, lazy: lazy}
	var c calls
	hooks(api)
	if !c.ok(api.Create(&in.scip)) {
		return nil, c.err()
	}
	in.includePlugins(&c)
	if c.err() != nil {
		api.Free(&in.scip)
		return nil, c.err()
	}
	return in, nil
}

func (in *instance) release() {
	if !in.discard && in.api.ResetParams(in.scip) == sciplib.Okay {
		select {
		case idle[in.lazy] <- in:
			return
		default:
		}
	}
	in.api.Free(&in.scip)
}

// set sets parameters. An emphasis sets many, so those come first.
func (in *instance) set(params map[string]any) error {
	for _, emphases := range []bool{true, false} {
		for _, name := range slices.Sorted(maps.Keys(params)) {
			if strings.HasPrefix(name, "emphasis/") == emphases && !in.setOne(name, params[name]) {
				return fmt.Errorf("%w: SCIP has no parameter %s that takes the value %v", driver.ErrOption, name, params[name])
			}
		}
	}
	return nil
}

func (in *instance) setOne(name string, value any) bool {
	api, text := in.api, fmt.Sprint(value)
	if what, ok := strings.CutPrefix(name, "emphasis/"); ok {
		set := map[string]func(uintptr, int32, uint32) sciplib.Code{"heuristics": api.SetHeuristics, "presolving": api.SetPresolving, "separating": api.SetSeparating}[what]
		level := slices.Index([]string{"default", "aggressive", "fast", "off"}, text)
		return set != nil && level >= 0 && set(in.scip, int32(level), 1) == sciplib.Okay
	}
	param := api.GetParam(in.scip, name)
	if param == 0 {
		// A search without callbacks has no use for their parameters.
		return !in.lazy && strings.Contains(name, "/"+pluginName+"/")
	}
	const boolean, integer, long, number, letter = 0, 1, 2, 3, 4
	switch api.ParamGetType(param) {
	case boolean:
		truth, ok := setting.Bool(value)
		return ok && api.SetBoolParam(in.scip, name, map[bool]uint32{true: 1}[truth]) == sciplib.Okay
	case integer:
		n, ok := setting.Int(value, 32)
		return ok && api.SetIntParam(in.scip, name, int32(n)) == sciplib.Okay
	case long:
		n, ok := setting.Int(value, 64)
		return ok && api.SetLongintParam(in.scip, name, n) == sciplib.Okay
	case number:
		x, ok := setting.Float(value)
		return ok && api.SetRealParam(in.scip, name, x) == sciplib.Okay
	case letter:
		return len(text) == 1 && api.SetCharParam(in.scip, name, text[0]) == sciplib.Okay
	}
	return api.SetStringParam(in.scip, name, text) == sciplib.Okay
}
