package mps

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

const objectiveRow = -1

type rowState struct {
	// lastColumn is one more than the last column with an entry in the row.
	lastColumn       int32
	code             byte
	hasRHS, hasRange bool
}

type width struct {
	row   int
	value float64
	text  string
}

// pair is a row and a number.
type pair struct {
	row   int
	value float64
	text  []byte
}

func (p *parser) state(row int) *rowState {
	if row == objectiveRow {
		return &p.objectiveState
	}
	return &p.rows[row]
}

func (p *parser) row(fields [][]byte) error {
	if len(fields) != 2 || len(fields[0]) != 1 {
		return errors.New("a row is a type (N, L, G or E) and a name")
	}
	code, name := fields[0][0]&^0x20, fields[1]
	r := modeltext.Row{NameID: int32(len(p.rows)), Line: int32(p.at)}
	switch code {
	case 'N':
		r.Lower, r.Upper = -model.Inf, model.Inf
	case 'L':
		r.Lower = -model.Inf
	case 'G':
		r.Upper = model.Inf
	case 'E':
	default:
		return fmt.Errorf("the row type is %s, not N, L, G or E", textin.Quote(fields[0]))
	}
	if code == 'N' && p.objective == nil && (p.wantedObjective == nil || bytes.Equal(name, p.wantedObjective)) && p.draft.RowNames.Find(name) < 0 {
		p.objective = bytes.Clone(name)
		return nil
	}
	if bytes.Equal(name, p.objective) {
		return fmt.Errorf("row %s is defined twice", textin.Quote(name))
	}
	if code == 'N' {
		p.warn.Warnf(p.at, "%s is an N row but not the objective; it is kept as a free row", name)
	}
	p.draft.RowNames.Append(name)
	p.draft.AddRow(r)
	p.rows = append(modeltext.Grow(p.rows, 1), rowState{code: code})
	return nil
}

// repeatedName returns the error of a row or column that came twice. Looking for
// those in bulk is far faster than as each comes.
func (p *parser) repeatedName() error {
	d := &p.draft
	if r := d.RowNames.Index(); r != nil {
		return textin.Errorf(p.warn.File, int(d.Rows[r.Second].Line), "row %s is defined twice", textin.Quote(d.RowNames.Name(r.First)))
	}
	if r := d.ColumnNames.Index(); r != nil {
		return textin.Errorf(p.warn.File, int(d.Columns[r.Second].Line), "column %s began on line %d, and other columns have come since",
			textin.Quote(d.ColumnNames.Name(r.First)), d.Columns[r.First].Line)
	}
	return nil
}

// pairs reads one or two pairs of a row and a number into buffer.
func (p *parser) pairs(fields [][]byte, buffer *[2]pair, parse func([]byte) (float64, error)) ([]pair, error) {
	if len(fields) != 2 && len(fields) != 4 {
		return nil, fmt.Errorf("a %s line is a name and then one or two pairs of a row and a number", p.section)
	}
	pairs := buffer[:len(fields)/2]
	for k := range pairs {
		name, row := fields[2*k], objectiveRow
		if !bytes.Equal(name, p.objective) {
			row = p.draft.RowNames.Find(name)
			if row < 0 {
				return nil, fmt.Errorf("row %s is not in ROWS", textin.Quote(name))
			}
		}
		value, err := parse(fields[2*k+1])
		if err != nil {
			return nil, err
		}
		if k == 1 && row == pairs[0].row {
			return nil, fmt.Errorf("row %s is on this line twice", textin.Quote(name))
		}
		pairs[k] = pair{row, value, fields[2*k+1]}
	}
	return pairs, nil
}

// marker reads "[S1|S2] name 'MARKER' kind".
func (p *parser) marker(fields [][]byte) error {
	kind := strings.ToUpper(string(fields[len(fields)-1]))
	switch kind {
	case "'INTORG'", "'INTEND'":
		p.integer = kind == "'INTORG'"
	case "'SOSEND'":
		p.inSet = false
	case "'SOSORG'":
		s := modeltext.Set{Name: string(fields[len(fields)-3]), Type: 1, Line: p.at}
		if code := strings.ToUpper(string(fields[0])); code == "S2" {
			s.Type = 2
		} else if len(fields) == 4 && code != "S1" {
			return fmt.Errorf("the set's type is %s, not S1 or S2", textin.Quote(fields[0]))
		}
		p.draft.Sets = append(p.draft.Sets, s)
		p.inSet = true
	default:
		return fmt.Errorf("the marker is %s, not 'INTORG', 'INTEND', 'SOSORG' or 'SOSEND'", textin.Quote(kind))
	}
	return nil
}

func (p *parser) entries(fields [][]byte) error {
	if n := len(fields); (n == 3 || n == 4) && fields[n-2][0] == '\'' && bytes.EqualFold(fields[n-2], []byte("'MARKER'")) {
		return p.marker(fields)
	}
	var buffer [2]pair
	pairs, err := p.pairs(fields[1:], &buffer, number)
	if err != nil {
		return err
	}
	d := &p.draft
	if p.column < 0 || !bytes.Equal(fields[0], d.ColumnNames.Name(p.column)) {
		j := d.AppendColumn(fields[0], p.at)
		p.column = j
		if p.integer {
			d.Columns[j].Kind = model.Integer
		}
		if p.inSet {
			s := &d.Sets[len(d.Sets)-1]
			s.Columns = append(s.Columns, j)
		}
	}
	for k, e := range pairs {
		if int(p.state(e.row).lastColumn) == p.column+1 {
			return fmt.Errorf("column %s has a second entry in row %s", textin.Quote(fields[0]), textin.Quote(fields[1+2*k]))
		}
	}
	for _, e := range pairs {
		p.state(e.row).lastColumn = int32(p.column + 1)
		if e.row == objectiveRow {
			d.Columns[p.column].Cost = e.value
		} else {
			d.AddEntry(e.row, p.column, e.value)
		}
	}
	return nil
}

// setPairs reads an RHS or RANGES line, whose set name is optional.
func (p *parser) setPairs(fields [][]byte, buffer *[2]pair, parse func([]byte) (float64, error), taken func(*rowState) bool) ([]pair, error) {
	named := len(fields) % 2
	pairs, err := p.pairs(fields[named:], buffer, parse)
	if err != nil {
		return nil, err
	}
	for k, e := range pairs {
		if taken(p.state(e.row)) {
			return nil, fmt.Errorf("row %s has a second value in %s", textin.Quote(fields[named+2*k]), p.section)
		}
	}
	if named == 1 {
		p.noteSet(fields[0])
	}
	return pairs, nil
}

func (p *parser) noteSet(name []byte) {
	if string(name) == p.lastSet {
		return
	}
	p.lastSet = string(name)
	if first, ok := p.setNames[p.section]; !ok {
		p.setNames[p.section] = string(name)
	} else if first != string(name) {
		p.warn.Warnf(p.at, "%s has the sets %s and %s; all are applied, where some solvers take only the first", p.section, first, name)
	}
}

func (p *parser) rightHandSide(fields [][]byte) error {
	var buffer [2]pair
	pairs, err := p.setPairs(fields, &buffer, limit, func(s *rowState) bool { return s.hasRHS })
	for _, e := range pairs {
		s := p.state(e.row)
		s.hasRHS = true
		if e.row == objectiveRow {
			p.setConstant(e)
			continue
		}
		r := &p.draft.Rows[e.row]
		if s.code == 'G' || s.code == 'E' {
			r.Lower = e.value
		}
		if s.code == 'L' || s.code == 'E' {
			r.Upper = e.value
		}
		if s.code == 'N' {
			p.warn.Warnf(p.at, "a right-hand side on a free row has no effect")
		}
	}
	return err
}

func (p *parser) rangeWidth(fields [][]byte) error {
	var buffer [2]pair
	pairs, err := p.setPairs(fields, &buffer, limit, func(s *rowState) bool { return s.hasRange })
	for _, e := range pairs {
		p.state(e.row).hasRange = true
		if e.row == objectiveRow || p.rows[e.row].code == 'N' {
			p.warn.Warnf(p.at, "a range on an N row has no effect")
			continue
		}
		p.widths = append(p.widths, width{e.row, e.value, string(e.text)})
	}
	return err
}

// finish applies what could not be settled before the whole file was read.
func (p *parser) finish() error {
	if p.wantedObjective != nil && p.objective == nil {
		return textin.Errorf(p.warn.File, 0, "OBJNAME is %s, which is not an N row", textin.Quote(p.wantedObjective))
	}
	if p.awaitsResult {
		return textin.Errorf(p.warn.File, p.lastFunction().Line, "%w", errNoResult)
	}
	for _, w := range p.widths {
		r, code := &p.draft.Rows[w.row], p.rows[w.row].code
		if code == 'G' || code == 'E' && w.value > 0 {
			r.Upper = otherEnd(r.Lower, 1, w.value, w.text)
		} else {
			r.Lower = otherEnd(r.Upper, -1, w.value, w.text)
		}
	}
	for j := range p.draft.Columns {
		switch c := &p.draft.Columns[j]; {
		case c.Kind != model.Integer || c.UpperSet || p.origin.lpSolve:
		case c.LowerSet:
			p.warn.Warnf(int(c.Line), "integer %s has a lower bound only, so it is unbounded above; GLPK takes an upper bound of 1", p.draft.ColumnNames.Name(j))
		default:
			c.Upper = 1
			p.warn.Warnf(int(c.Line), "integer %s has no bounds, so it is binary; lp_solve leaves it unbounded above", p.draft.ColumnNames.Name(j))
		}
	}
	p.settleSense()
	p.warnOfAsymmetry()
	p.draft.WarnNegativeUpper(&p.warn)
	return nil
}
