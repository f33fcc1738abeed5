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

func (p *parser) findColumn(name []byte) (int, error) {
	j := p.draft.ColumnNames.Find(name)
	if j < 0 {
		return 0, fmt.Errorf("column %s is not in COLUMNS", textin.Quote(name))
	}
	return j, nil
}

// addColumn adds a column that COLUMNS left out, as writers do with one that is in no row.
func (p *parser) addColumn(name []byte) int {
	p.warn.Warnf(p.at, "column %s is not in COLUMNS; it is added, with no cost and in no row", name)
	j, _ := p.draft.Column(name, p.at)
	return j
}

// endsInValue tells "column value" from "set column".
func (p *parser) endsInValue(first, second []byte) bool {
	if p.draft.ColumnNames.Find(second) >= 0 || string(first) == p.setNames[p.section] {
		return false
	}
	_, numeric := textin.ParseNumber(second)
	return numeric || p.draft.ColumnNames.Find(first) >= 0
}

// boundFields sorts out a BOUNDS line, in which the set name is optional, and so
// is the value of a type that needs none.
func (p *parser) boundFields(code string, rest [][]byte) (set, column, value []byte, err error) {
	needsValue := code != "FR" && code != "MI" && code != "PL" && code != "BV" && code != "SC"
	switch {
	case len(rest) == 3:
		return rest[0], rest[1], rest[2], nil
	case len(rest) == 1 && !needsValue:
		return nil, rest[0], nil, nil
	case len(rest) != 2:
		return nil, nil, nil, errors.New("a bound is a type, a set name, a column and a number")
	case needsValue || p.endsInValue(rest[0], rest[1]):
		return nil, rest[0], rest[1], nil
	}
	return rest[0], rest[1], nil, nil
}

func (p *parser) bound(fields [][]byte) error {
	code := "??"
	if f := fields[0]; len(f) == 2 {
		code = string([]byte{f[0] &^ 0x20, f[1] &^ 0x20})
	}
	set, name, text, err := p.boundFields(code, fields[1:])
	if err != nil {
		return err
	}
	j, c := p.draft.ColumnNames.Find(name), modeltext.Column{Upper: model.Inf, Line: int32(p.at)}
	if j >= 0 {
		c = p.draft.Columns[j]
	}
	value := model.Inf
	if text != nil {
		if value, err = limit(text); err != nil {
			return err
		}
	}
	lower, upper := c.Lower, c.Upper
	var setsLower, setsUpper bool
	switch code {
	case "LO", "LI":
		lower, setsLower = value, true
	case "UP", "UI", "SC", "SI":
		upper, setsUpper = value, true
	case "MI":
		lower, setsLower = -model.Inf, true
	case "PL":
		upper, setsUpper = model.Inf, true
	case "FX":
		lower = value
		upper = value
		setsLower = true
		setsUpper = true
	case "FR":
		lower = -model.Inf
		upper = model.Inf
		setsLower = true
		setsUpper = true
	case "BV":
		lower, upper, setsLower, setsUpper = 0, 1, true, true
	default:
		return fmt.Errorf("unknown bound type %s", textin.Quote(fields[0]))
	}
	if lower == model.Inf || upper == -model.Inf {
		return fmt.Errorf("%s cannot be a bound of type %s", textin.Quote(text), strings.Clone(code))
	}
	if setsLower && c.LowerSet && lower != c.Lower || setsUpper && c.UpperSet && upper != c.Upper {
		p.warn.Warnf(p.at, "a bound of %s is given twice; the last counts, where HiGHS keeps the first", name)
	}
	c.Lower = lower
	c.Upper = upper
	c.LowerSet = c.LowerSet || setsLower
	c.UpperSet = c.UpperSet || setsUpper
	c.Kind = modeltext.KindOf(
		c.Kind.IsInteger() || code == "LI" || code == "UI" || code == "BV" || code == "SI",
		c.Kind.IsSemi() || code == "SC" || code == "SI")
	if j < 0 {
		j = p.addColumn(name)
	}
	p.draft.Columns[j] = c
	if set != nil {
		p.noteSet(set)
	}
	return nil
}

// set reads "S1 [SOS] [name] [priority]", or a member: "[set] column weight" or
// "column:weight".
func (p *parser) set(fields [][]byte) error {
	d := &p.draft
	if word := strings.ToUpper(string(fields[0])); (word == "S1" || word == "S2") && !p.isMember(fields) {
		s := modeltext.Set{Name: fmt.Sprint("sos", len(d.Sets)), Type: int(word[1] - '0'), Line: p.at}
		// lp_solve starts each member with the header's second word, and not with the name.
		fields, p.setLabel = fields[1:], ""
		if len(fields) == 3 || len(fields) > 0 && bytes.EqualFold(fields[0], []byte("SOS")) {
			p.setLabel = string(fields[0])
			fields = fields[1:]
		}
		if len(fields) > 0 {
			s.Name = string(fields[0])
		}
		d.Sets = append(d.Sets, s)
		return nil
	}
	if last := fields[len(fields)-1]; len(fields) == 1 && bytes.Contains(last, []byte(":")) {
		colon := bytes.LastIndexByte(last, ':')
		fields = [][]byte{last[:colon], last[colon+1:]}
	}
	if len(d.Sets) == 0 || d.Sets[len(d.Sets)-1].Line < p.setsLine || len(fields) < 2 || len(fields) > 3 {
		return errors.New("a set is a line with S1 or S2, and then a column and a weight on each line")
	}
	s := &d.Sets[len(d.Sets)-1]
	if len(fields) == 3 && string(fields[0]) != s.Name && string(fields[0]) != p.setLabel {
		return fmt.Errorf("the line names the set %s, but is in %s", textin.Quote(fields[0]), textin.Quote(s.Name))
	}
	weight, err := number(fields[len(fields)-1])
	if err != nil {
		return err
	}
	j := d.ColumnNames.Find(fields[len(fields)-2])
	if j < 0 {
		j = p.addColumn(fields[len(fields)-2])
	}
	s.Columns = append(s.Columns, j)
	s.Weights = append(s.Weights, weight)
	return nil
}

// isMember tells a member of a set named S1, or a column named S1, from a header.
func (p *parser) isMember(fields [][]byte) bool {
	if len(p.draft.Sets) == 0 || len(fields) < 2 || len(fields) > 3 {
		return false
	}
	_, numeric := textin.ParseNumber(fields[len(fields)-1])
	return numeric && p.draft.ColumnNames.Find(fields[len(fields)-2]) >= 0
}

func (p *parser) indicator(fields [][]byte) error {
	if len(fields) != 4 || !bytes.EqualFold(fields[0], []byte("IF")) {
		return errors.New("an indicator is IF, a row, a binary column, and 0 or 1")
	}
	row := p.draft.RowNames.Find(fields[1])
	if _, taken := p.draft.Indicators[row]; row < 0 || taken {
		return fmt.Errorf("row %s is not a constraint in ROWS, or has an indicator already", textin.Quote(fields[1]))
	}
	j, err := p.findColumn(fields[2])
	if err != nil {
		return err
	}
	value, ok := textin.ParseNumber(fields[3])
	if !ok || value != 0 && value != 1 {
		return fmt.Errorf("the indicator's value is %s, not 0 or 1", textin.Quote(fields[3]))
	}
	p.draft.SetIndicator(row, modeltext.Indicator{Column: j, Line: p.at, Is: value == 1})
	return nil
}
