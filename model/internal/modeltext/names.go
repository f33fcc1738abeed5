package modeltext

import (
	"strconv"
	"sync"

	"github.com/milp/milp/internal/pages"
	"github.com/milp/milp/model"
)

// Names are the legal, distinct names under which items are written.
type Names struct {
	table Table
	ids   []int32
	// These are the items at which each kind of constraint begins, among the rows.
	indicators, sets, quadRows, generals int
}

// At returns the name of an item.
func (n *Names) At(item int) []byte { return n.table.Name(int(n.ids[item])) }

// Indicator returns the name of the k-th indicator.
func (n *Names) Indicator(k int) []byte { return n.At(n.indicators + k) }

// Set returns the name of the k-th special ordered set.
func (n *Names) Set(k int) []byte { return n.At(n.sets + k) }

// QuadRow returns the name of the k-th quadratic row.
func (n *Names) QuadRow(k int) []byte { return n.At(n.quadRows + k) }

// General returns the name of the k-th general constraint.
func (n *Names) General(k int) []byte { return n.At(n.generals + k) }

// NameModel names a model's variables and rows. The objective comes after the
// last row, and then the other kinds of constraint.
func NameModel(m *model.Model, d Dialect) (vars, rows *Names) {
	var wg sync.WaitGroup
	wg.Go(func() {
		vars = newNames(m.NumVars(), d, 'C', func(dst []byte, j int) []byte { return m.AppendVarName(dst, m.Var(j)) })
	})
	others := []string{"obj"}
	for _, c := range m.Indicators() {
		others = append(others, c.Name)
	}
	for _, s := range m.Sets() {
		others = append(others, s.Name)
	}
	a := m.Arrays()
	for _, r := range a.QuadRows {
		others = append(others, r.Name)
	}
	for _, g := range a.Generals {
		others = append(others, g.Name)
	}
	rows = newNames(m.NumRows()+len(others), d, 'R', func(dst []byte, i int) []byte {
		if i < m.NumRows() {
			return m.AppendRowName(dst, m.Row(i))
		}
		return append(dst, others[i-m.NumRows()]...)
	})
	rows.indicators = m.NumRows() + 1
	rows.sets = rows.indicators + len(a.Indicators)
	rows.quadRows = rows.sets + len(a.Sets)
	rows.generals = rows.quadRows + len(a.QuadRows)
	wg.Wait()
	return vars, rows
}

// newNames places the legal names first, so that no repaired name displaces one.
func newNames(count int, d Dialect, prefix byte, raw func([]byte, int) []byte) *Names {
	n := &Names{ids: pages.Zeros[int32](count)}
	var name []byte
	var pending []int
	// Names seldom repeat, so the first pass takes it that none does.
	for _, mayRepeat := range []bool{false, true} {
		const usualLength = 16
		n.table, pending = Table{text: Grow([]byte(nil), usualLength*count), ends: Grow([]int(nil), count+1)}, nil
		for item := range count {
			id, placed := 0, false
			name, placed = d.clean(raw(name[:0], item))
			if placed && mayRepeat {
				id, placed = n.table.Add(name)
			} else if placed {
				id = n.table.Append(name)
			}
			n.ids[item] = int32(id)
			if !placed {
				pending = append(pending, item)
			}
		}
		if n.table.Index() == nil {
			break
		}
	}
	for _, item := range pending {
		name, _ = d.clean(raw(name[:0], item))
		id, added := 0, false
		if d.Format != FixedMPS || len(name) <= 8 {
			id, added = n.table.Add(name)
		}
		for stem, serial := len(name), int64(item); !added; serial += int64(count) {
			if d.Format == FixedMPS {
				name = strconv.AppendInt(append(name[:0], prefix), serial, 36)
			} else {
				name = strconv.AppendInt(append(name[:stem], '_'), serial, 10)
			}
			id, added = n.table.Add(name)
		}
		n.ids[item] = int32(id)
	}
	return n
}

// Title returns a model's name as one harmless word.
func Title(m *model.Model) []byte {
	if m.Name() == "" {
		return []byte("model")
	}
	title, _ := Dialect{Format: FreeMPS}.clean([]byte(m.Name()))
	return title
}
