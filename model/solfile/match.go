package solfile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

// spelling is one way in which a file may name a model's variables and rows.
type spelling struct {
	columns, rows map[string]int
}

const ambiguous = -2

// matcher looks up a listing in a model without removed variables.
type matcher struct {
	listing
	// wide is the model as a portable file has it: with the same first columns, and perhaps more.
	m, wide *model.Model
}

func (l listing) match(m *model.Model, warn *modeltext.Warner) (Solution, error) {
	t := matcher{listing: l, m: m.Compact()}
	var err error
	if t.wide, err = modeltext.Portable(t.m); err != nil {
		t.wide = t.m
	}
	if l.columns != 0 && l.columns != t.m.NumVars() && l.columns != t.wide.NumVars() {
		return Solution{}, textin.Errorf(warn.File, 0, "the file has %d columns, and the model %d; is it for this instance and formulation?", l.columns, t.m.NumVars())
	}
	values, err := t.byName()
	if entries, renamed := t.renamed(); renamed && (err != nil || t.hasLongName()) {
		if l.columns == 0 {
			warn.Warnf(0, "the solver has numbered the columns in place of their names, so the values are matched by position")
		}
		values, _, err = t.assign(entries, func(e entry) (int, bool) { return e.index, e.index < t.wide.NumVars() })
	}
	if err != nil {
		return Solution{}, err
	}
	s := Solution{Point: make(model.Point, m.NumVars()), writer: l.writer, digits: l.digits}
	for k, j := range present(m) {
		if values[k] == nil {
			if !l.sparse {
				s.Omitted = append(s.Omitted, m.Var(j))
			}
			continue
		}
		if s.Point[j], err = values[k].Float("the value of " + m.VarName(m.Var(j))); err != nil {
			return Solution{}, err
		}
		s.digits = max(s.digits, printedDigits(values[k].Text))
	}
	return s, nil
}

// byName tries each spelling, and reports the failure of the one that got furthest.
func (t *matcher) byName() (values []*textin.Line, failure error) {
	furthest := -1
	for names := range t.spellings {
		values, done, err := t.assign(t.withoutRows(names), func(e entry) (int, bool) {
			j, ok := names.columns[e.name]
			return j, ok
		})
		if err == nil {
			return values, nil
		}
		if done > furthest {
			furthest, failure = done, err
		}
	}
	return nil, failure
}

func (t *matcher) assign(entries []entry, find func(entry) (int, bool)) (values []*textin.Line, done int, err error) {
	values = make([]*textin.Line, t.wide.NumVars())
	for i, e := range entries {
		switch j, ok := find(e); {
		case !ok && e.optional:
		case !ok:
			return nil, i, e.value.Errorf("the model has no variable %s; is the file for this instance and formulation?", textin.Quote(e.name))
		case j == ambiguous:
			return nil, i, e.value.Errorf("%s could be the name of more than one variable", textin.Quote(e.name))
		case values[j] != nil:
			return nil, i, e.value.Errorf("%s has a value already", textin.Quote(e.name))
		default:
			values[j] = &entries[i].value
		}
	}
	return values, len(entries), nil
}

// spellings yields the names of each format that the model may have been written in,
// beside its own; and then its own as CBC and HiGHS close up their spaces.
func (t *matcher) spellings(yield func(spelling) bool) {
	own := func(space string) spelling {
		s := spelling{map[string]int{}, map[string]int{}}
		for j := range t.m.NumVars() {
			name := strings.ReplaceAll(t.m.VarName(t.m.Var(j)), " ", space)
			if _, taken := s.columns[name]; taken {
				s.columns[name] = ambiguous
			} else {
				s.columns[name] = j
			}
		}
		for i := 0; t.mayListRows && i < t.m.NumRows(); i++ {
			s.rows[strings.ReplaceAll(t.m.RowName(t.m.Row(i)), " ", space)] = i
		}
		return s
	}
	for _, dialect := range []modeltext.Dialect{
		{Format: modeltext.FreeMPS}, {Format: modeltext.LP}, {Format: modeltext.FixedMPS}, {Format: modeltext.LPSolve},
		{Format: modeltext.FreeMPS, Bytewise: true}, {Format: modeltext.LP, Bytewise: true}, {Format: modeltext.FixedMPS, Bytewise: true},
	} {
		s := own(" ")
		vars, rows := modeltext.NameModel(t.wide, dialect)
		for j := range t.wide.NumVars() {
			s.columns[string(vars.At(j))] = j
		}
		for i := 0; t.mayListRows && i < t.wide.NumRows(); i++ {
			s.rows[string(rows.At(i))] = i
		}
		if !yield(s) {
			return
		}
	}
	_ = yield(own("")) && yield(own("_"))
}

// afterRestart returns the entries from where their numbering last starts again.
func afterRestart(entries []entry) []entry {
	for i := len(entries) - 1; i > 0; i-- {
		if entries[i].index <= entries[i-1].index {
			return entries[i:]
		}
	}
	return entries
}

// withoutRows drops the rows that CBC prints first if it is asked to. Where zeros are
// left out, the numbering need not start again, and only the names tell.
func (t *matcher) withoutRows(names spelling) []entry {
	if !t.mayListRows {
		return t.entries
	}
	restart := len(t.entries) - len(afterRestart(t.entries))
	for k, e := range t.entries {
		_, isRow := names.rows[e.name]
		j, isColumn := names.columns[e.name]
		if k < restart && isColumn && !isRow || k >= restart && (restart > 0 || !isRow || isColumn && j == e.index) {
			return t.entries[k:]
		}
	}
	return nil
}

var numberedName = regexp.MustCompile(`^(?:x|c|C)(\d+)$`)

// renamed returns the columns if each is called by its position, as when a solver
// has found one of the names illegal, or by nothing.
func (t *matcher) renamed() ([]entry, bool) {
	entries := t.entries
	if t.mayListRows {
		entries = afterRestart(entries)
	}
	return entries, len(entries) > 0 && !slices.ContainsFunc(entries, func(e entry) bool {
		if number := numberedName.FindStringSubmatch(e.name); number != nil {
			position, err := strconv.Atoi(number[1])
			return err != nil || position != e.index
		}
		return e.index < 0 || e.name != "" && e.name != "NoName"
	})
}

// hasLongName reports whether CBC would rename the columns, whatever the others are called.
func (t *matcher) hasLongName() bool {
	const longestInCBC = 100
	for j := 0; t.writer == "CBC" && j < t.m.NumVars(); j++ {
		if len(t.m.VarName(t.m.Var(j))) > longestInCBC {
			return true
		}
	}
	return false
}
