package model

import (
	"runtime"
	"strconv"
	"sync"
	"weak"
)

// living maps a model's id to a weak pointer to it. That lets a handle print its
// name, and stay a bare integer that the garbage collector need not scan.
var living sync.Map

func (m *Model) register() {
	id := m.owners[len(m.owners)-1].id
	living.Store(id, weak.Make(m))
	runtime.AddCleanup(m, func(id uint32) { living.Delete(id) }, id)
}

func modelOf(key uint64) *Model {
	if m, ok := living.Load(uint32(key >> 32)); ok {
		return m.(weak.Pointer[Model]).Value()
	}
	return nil
}

// String returns the variable's name, which reads its model. Once that model has
// been garbage collected, it is "x" and the position.
func (v Var) String() string {
	if m := modelOf(v.key); m != nil {
		return m.VarName(v)
	}
	return unnamed("x", v.key)
}

// String returns the row's name, in the manner of [Var.String].
func (r Row) String() string {
	if m := modelOf(r.key); m != nil {
		return m.RowName(r)
	}
	return unnamed("r", r.key)
}

func unnamed(prefix string, key uint64) string {
	if key == 0 || uint32(key) == missingIndex {
		return "?"
	}
	return prefix + strconv.Itoa(int(uint32(key)))
}
