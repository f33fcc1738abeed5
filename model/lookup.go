package model

import (
	"fmt"
	"sync"
)

// nameIndex finds positions by name. It is filled on first use, and extended as
// the model grows.
type nameIndex struct {
	mu      sync.Mutex
	indexed int
	at      map[string][]int32
}

func (x *nameIndex) find(name, noun string, count int, nameOf func(int) string, removed func(int) bool) (int, error) {
	x.mu.Lock()
	defer x.mu.Unlock()
	if x.at == nil {
		x.at = make(map[string][]int32, count)
	}
	for ; x.indexed < count; x.indexed++ {
		text := nameOf(x.indexed)
		x.at[text] = append(x.at[text], int32(x.indexed))
	}
	found := -1
	for _, i := range x.at[name] {
		switch {
		case removed(int(i)):
		case found >= 0:
			return -1, fmt.Errorf("%w: more than one %s is called %q", ErrKey, noun, name)
		default:
			found = int(i)
		}
	}
	if found < 0 {
		return -1, fmt.Errorf("%w: no %s is called %q", ErrKey, noun, name)
	}
	return found, nil
}

// VarByName returns the one variable that has the name, as [Model.VarName] gives it.
func (m *Model) VarByName(name string) (Var, error) {
	j, err := m.index.vars.find(name, "variable", m.NumVars(), func(j int) string { return m.VarName(m.Var(j)) }, m.removedVar)
	return m.Var(j), err
}

// RowByName returns the one row that has the name, as [Model.RowName] gives it.
func (m *Model) RowByName(name string) (Row, error) {
	i, err := m.index.rows.find(name, "row", m.NumRows(), func(i int) string { return m.RowName(m.Row(i)) }, m.removedRow)
	return m.Row(i), err
}
