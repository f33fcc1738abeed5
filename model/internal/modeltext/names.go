package modeltext

import (
	"bytes"
	"strconv"
	"sync"

	"github.com/milp/milp/model"
)

// Dialect is a file format's rule for names.
type Dialect int

// The dialects.
const (
	FreeMPS Dialect = iota
	FixedMPS
	LP
)

// longestName leaves room for a suffix within CBC's limit of 100.
const longestName = 88

// Names are the legal, distinct names under which items are written.
type Names struct {
	table Table
	ids   []int32
}

// At returns the name of an item.
func (n *Names) At(item int) []byte { return n.table.Name(int(n.ids[item])) }

// NameModel names a model's variables and rows. The objective comes after the
// last row, then the indicators, then the sets.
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
	rows = newNames(m.NumRows()+len(others), d, 'R', func(dst []byte, i int) []byte {
		if i < m.NumRows() {
			return m.AppendRowName(dst, m.Row(i))
		}
		return append(dst, others[i-m.NumRows()]...)
	})
	wg.Wait()
	return vars, rows
}

// newNames places the legal names first, so that no repaired name displaces one.
func newNames(count int, d Dialect, prefix byte, raw func([]byte, int) []byte) *Names {
	n := &Names{ids: make([]int32, count)}
	n.table.reserve(count + 1)
	var name []byte
	var pending []int
	for item := range count {
		var kept bool
		if name, kept = d.clean(raw(name[:0], item)); kept {
			if id, added := n.table.Add(name); added {
				n.ids[item] = int32(id)
				continue
			}
		}
		pending = append(pending, item)
	}
	for _, item := range pending {
		name, _ = d.clean(raw(name[:0], item))
		id, added := 0, false
		if d != FixedMPS || len(name) <= 8 {
			id, added = n.table.Add(name)
		}
		for stem, serial := len(name), int64(item); !added; serial += int64(count) {
			if d == FixedMPS {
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

var legalInLP = func() (legal [256]bool) {
	for _, c := range []byte("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.(),#$%&@!?{}~") {
		legal[c] = true
	}
	return legal
}()

// reservedInLP are the words that some reader takes for a keyword. Those that
// start with e or inf are caught by their first letters.
var reservedInLP = map[string]bool{
	"min": true, "max": true, "minimize": true, "maximize": true, "minimise": true, "maximise": true,
	"minimum": true, "maximum": true, "st": true, "s.t.": true, "st.": true, "subject": true, "such": true,
	"bound": true, "bounds": true, "free": true, "gen": true, "general": true, "generals": true,
	"int": true, "integer": true, "integers": true, "bin": true, "binary": true, "binaries": true,
	"semi": true, "semis": true, "sos": true, "s1": true, "s2": true, "lazy": true, "user": true,
}

// reservedInMPS are section and set names, which some readers spot anywhere.
var reservedInMPS = map[string]bool{
	"name": true, "rows": true, "columns": true, "rhs": true, "ranges": true, "bounds": true, "sos": true,
	"sets": true, "endata": true, "objsense": true, "max": true, "min": true, "'marker'": true, "bnd": true,
	"rng": true, "s1": true, "s2": true, "+": true, "-": true,
}

// clean makes a name legal in place, and reports whether it already was.
func (d Dialect) clean(name []byte) ([]byte, bool) {
	kept := len(name) <= longestName && (d != FixedMPS || len(name) <= 8)
	name = name[:min(len(name), longestName)]
	for i, c := range name {
		switch {
		case d == LP && c == '[':
			name[i] = '('
		case d == LP && c == ']':
			name[i] = ')'
		case d == LP && !legalInLP[c], c <= ' ', c > '~':
			name[i], kept = '_', false
		}
	}
	if len(name) == 0 || d.badStart(name) {
		name = append(name, 0)
		copy(name[1:], name)
		name[0], kept = '_', false
	}
	return name, kept
}

func (d Dialect) badStart(name []byte) bool {
	var buffer [8]byte
	lower := buffer[:min(len(name), len(buffer))]
	for i := range lower {
		if lower[i] = name[i]; name[i] >= 'A' && name[i] <= 'Z' {
			lower[i] += 'a' - 'A'
		}
	}
	first, short := lower[0], len(name) <= len(buffer)
	if d != LP {
		return first == '$' || first == '*' || short && reservedInMPS[string(lower)]
	}
	return first != '_' && (first < 'a' || first > 'z') || first == 'e' ||
		bytes.HasPrefix(lower, []byte("inf")) || bytes.HasPrefix(lower, []byte("nan")) || short && reservedInLP[string(lower)]
}

// Title returns a model's name as one harmless word.
func Title(m *model.Model) []byte {
	if m.Name() == "" {
		return []byte("model")
	}
	title, _ := FreeMPS.clean([]byte(m.Name()))
	return title
}
