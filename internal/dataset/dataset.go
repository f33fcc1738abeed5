// Package dataset finds the public benchmark sets, for tests and benchmarks. They
// are not ours to redistribute, so MILP_DATA names a folder that holds them.
package dataset

import (
	"encoding/csv"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strconv"
)

// ErrMissing reports that MILP_DATA is not set.
var ErrMissing = errors.New("set MILP_DATA to the folder of the benchmark sets")

// Path returns the path of a file within the data folder.
func Path(name string) string { return filepath.Join(os.Getenv("MILP_DATA"), name) }

// Row is a row of a table, by column name.
type Row map[string]string

// Float returns a number, or NaN if the cell holds none.
func (r Row) Float(column string) float64 {
	x, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

// Int returns a whole number.
func (r Row) Int(column string) int { return int(r.Float(column)) }

// Expected reads a set's expected.tsv.
func Expected(set string) ([]Row, error) {
	if os.Getenv("MILP_DATA") == "" {
		return nil, ErrMissing
	}
	f, err := os.Open(Path(filepath.Join(set, "expected.tsv")))
	if err != nil {
		return nil, err
	}
	defer f.Close()
	r := csv.NewReader(f)
	r.Comma = '\t'
	records, err := r.ReadAll()
	var rows []Row
	for i := 1; i < len(records); i++ {
		row := Row{}
		for c, name := range records[0] {
			row[name] = records[i][c]
		}
		rows = append(rows, row)
	}
	return rows, err
}
