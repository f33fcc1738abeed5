package carseq

import (
	"context"
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"github.com/milp/milp/formulations/internal/sheet"
	"github.com/milp/milp/internal/textin"
)

func writeCSV(w io.Writer, in *Instance, s Solution) error {
	cars, err := in.carsOf(s)
	if err != nil {
		return err
	}
	rows := [][]string{{"SeqRank", "Ident", "Paint Color"}}
	for _, o := range in.Options {
		rows[0] = append(rows[0], textin.Inert(o.Name))
	}
	for i, car := range cars {
		row := []string{strconv.Itoa(i + 1), textin.Inert(car.Ident), textin.Inert(car.Color)}
		for _, has := range car.Has {
			row = append(row, map[bool]string{false: "0", true: "1"}[has])
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// readCSV reads the column Ident, in the order of the column SeqRank if there is one.
func readCSV(ctx context.Context, r io.Reader, name string, in *Instance) (Solution, error) {
	table, err := textin.ReadTable(ctx, r, name, "Ident")
	if err != nil {
		return Solution{}, err
	}
	rows, err := sheet.InOrder(table, "SeqRank")
	if err != nil {
		return Solution{}, err
	}
	// A spreadsheet drops leading zeros, which is harmless while one ident fits.
	known, unpadded := map[string]bool{}, map[string][]string{}
	for _, car := range in.Cars {
		if short := strings.TrimLeft(car.Ident, "0"); !known[car.Ident] {
			known[car.Ident], unpadded[short] = true, append(unpadded[short], car.Ident)
		}
	}
	at, _ := table.Columns("Ident") // ReadTable has found it
	s := Solution{numeric: in.CSPLib}
	for _, row := range rows {
		ident := row[at[0]].Text
		if !known[ident] {
			ident = sheet.Plain(ident)
		}
		if fitting := unpadded[ident]; !known[ident] && len(fitting) == 1 {
			ident = fitting[0]
		}
		if !known[ident] {
			return Solution{}, row[0].Errorf("the day has no car %s", textin.Quote(ident))
		}
		s.Sequence = append(s.Sequence, ident)
	}
	if cars, err := in.carsOf(s); err == nil {
		s.Levels = in.levels(cars)
	}
	return s, nil
}
