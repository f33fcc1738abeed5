// Package sheet helps to read back a solution that has been through a spreadsheet.
package sheet

import (
	"maps"
	"slices"
	"strings"

	"github.com/milp/milp/internal/textin"
)

// Plain returns a name without the apostrophe that keeps it from being a formula.
func Plain(cell string) string {
	if name := strings.TrimPrefix(cell, "'"); textin.Inert(name) == cell {
		cell = name
	}
	return strings.TrimSpace(cell)
}

// InOrder returns a table's rows by the numbers in a column, so that sorting the
// sheet does not change the solution. Without that column it keeps their order.
func InOrder(t *textin.Table, column string) ([][]textin.Line, error) {
	at, missing := t.Columns(column)
	if missing != nil {
		return t.Rows, nil
	}
	byRank := map[float64][]textin.Line{}
	for _, row := range t.Rows {
		rank, err := row[at[0]].Float("the " + column)
		if err != nil {
			return nil, err
		}
		if byRank[rank] != nil {
			return nil, row[0].Errorf("two rows have the %s %v", column, rank)
		}
		byRank[rank] = row
	}
	var rows [][]textin.Line
	for _, rank := range slices.Sorted(maps.Keys(byRank)) {
		rows = append(rows, byRank[rank])
	}
	return rows, nil
}
