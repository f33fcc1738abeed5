package model

import (
	"slices"
	"sort"
	"strconv"
)

// labels holds names unformatted, as a stem and indices. A whole family of
// variables takes one entry, and a row takes a few integers.
type labels struct {
	stems    []stem
	families []family
	// at[i] is where the i-th single item's stem number and indices are in data.
	at   []int32
	data []int32
	// inFamilies counts the items that are not single.
	inFamilies int
}

type stem struct {
	text  string
	arity int
	keys  namer
}

// namer names the items of a keyed family, by their positions in it.
type namer interface {
	appendName(dst []byte, position int) []byte
}

type family struct {
	stem
	sizes        []int
	first, count int
	// singles counts the single items before the family.
	singles int
}

func (l *labels) shared() labels {
	return labels{slices.Clip(l.stems), slices.Clip(l.families), slices.Clip(l.at), slices.Clip(l.data), l.inFamilies}
}

func (l *labels) grow(items int) {
	l.stems = reserve(l.stems, items)
	l.at = reserve(l.at, items)
	l.data = reserve(l.data, items)
}

// recentStems is how many kinds of row one loop can add and still share stems.
const recentStems = 8

func (l *labels) add(text string, index []int) {
	for _, i := range index {
		if int(int32(i)) != i {
			text = string(appendIndexed(nil, text, index))
			index = nil
			break
		}
	}
	id := len(l.stems) - 1
	if len(index) == 0 && id >= 0 && !l.stems[id].is(text, 0) {
		id = -1 // names without indices seldom repeat, so do not search
	}
	for id >= 0 && !l.stems[id].is(text, len(index)) {
		id--
		if id < len(l.stems)-recentStems {
			id = -1
		}
	}
	if id < 0 {
		id = len(l.stems)
		l.stems = append(reserve(l.stems, 1), stem{text: text, arity: len(index)})
	}
	l.addIndexed(id, index)
}

func (s *stem) is(text string, arity int) bool {
	return s.arity == arity && s.text == text && s.keys == nil
}

// addKeys returns the number of a new stem, whose items have their position as their index.
func (l *labels) addKeys(keys namer) int {
	l.stems = append(reserve(l.stems, 1), stem{arity: 1, keys: keys})
	return len(l.stems) - 1
}

func (l *labels) addIndexed(id int, index []int) {
	if len(l.at) == cap(l.at) || len(l.data)+1+len(index) > cap(l.data) {
		l.at = reserve(l.at, 1)
		l.data = reserve(l.data, 1+len(index))
	}
	l.at = append(l.at, int32(len(l.data)))
	l.data = append(l.data, int32(id))
	for _, i := range index {
		l.data = append(l.data, int32(i))
	}
}

func (l *labels) addFamily(text string, keys namer, sizes []int, count int) {
	l.families = append(l.families, family{stem{text: text, keys: keys}, slices.Clone(sizes), len(l.at) + l.inFamilies, count, len(l.at)})
	l.inFamilies += count
}

// appendName formats an item's name; one that has none is prefix and its position.
func (l *labels) appendName(dst []byte, item int, prefix byte) []byte {
	var buffer [4]int
	s, index := l.parts(item, buffer[:0])
	switch {
	case s.keys != nil:
		return s.keys.appendName(dst, index[0])
	case s.text == "":
		return strconv.AppendInt(append(dst, prefix), int64(item), 10)
	}
	return appendIndexed(dst, s.text, index)
}

func (l *labels) parts(item int, index []int) (*stem, []int) {
	if k := sort.Search(len(l.families), func(k int) bool { return l.families[k].first > item }); k > 0 {
		f := &l.families[k-1]
		offset := item - f.first
		if offset < f.count {
			index = index[:len(f.sizes)]
			for d, size := range slices.Backward(f.sizes) {
				index[d], offset = offset%size, offset/size
			}
			return &f.stem, index
		}
		item = f.singles + offset - f.count
	}
	record := l.data[l.at[item]:]
	s := &l.stems[record[0]]
	for _, i := range record[1 : 1+s.arity] {
		index = append(index, int(i))
	}
	return s, index
}

func appendIndexed(dst []byte, text string, index []int) []byte {
	dst = append(dst, text...)
	separator := byte('[')
	for _, i := range index {
		dst = strconv.AppendInt(append(dst, separator), int64(i), 10)
		separator = ','
	}
	if len(index) > 0 {
		dst = append(dst, ']')
	}
	return dst
}

// VarName returns the name of v, or "?" if v is not a variable of m.
func (m *Model) VarName(v Var) string { return string(m.AppendVarName(nil, v)) }

// RowName returns the name of r, or "?" if r is not a row of m.
func (m *Model) RowName(r Row) string { return string(m.AppendRowName(nil, r)) }

// AppendVarName appends [Model.VarName] to dst, without allocating a string.
func (m *Model) AppendVarName(dst []byte, v Var) []byte {
	if !m.made(v) {
		return append(dst, '?')
	}
	return m.varNames.appendName(dst, v.Index(), 'x')
}

// AppendRowName appends [Model.RowName] to dst, without allocating a string.
func (m *Model) AppendRowName(dst []byte, r Row) []byte {
	if !m.madeRow(r) {
		return append(dst, '?')
	}
	return m.rowNames.appendName(dst, r.Index(), 'r')
}
