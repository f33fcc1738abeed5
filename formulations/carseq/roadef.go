package carseq

import (
	"context"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/milp/milp/internal/textin"
)

// tables are a folder's files, in the order in which they are read.
var tables = [...]string{"ratios", "paint_batch_limit", "optimization_objectives", "vehicles"}

func isTable(file, table string) bool {
	file = strings.TrimSuffix(strings.ToLower(file), ".gz")
	return file == table+".txt" || file == table+".csv"
}

func readFolder(ctx context.Context, folder fs.FS, name string) (*Instance, error) {
	entries, err := fs.ReadDir(folder, ".")
	if err != nil {
		return nil, textin.Errorf(name, 0, "%w", err)
	}
	in := &Instance{}
	for i, parse := range []func(*textin.Table) error{in.parseRatios, in.parseBatchLimit, in.parseObjectives, in.parseVehicles} {
		found := slices.DeleteFunc(slices.Clone(entries), func(e fs.DirEntry) bool { return !isTable(e.Name(), tables[i]) })
		if len(found) != 1 {
			return nil, textin.Errorf(name, 0, "a ROADEF folder needs one %s.txt (or .csv), and this has %d", tables[i], len(found))
		}
		file, err := folder.Open(found[0].Name())
		if err != nil {
			return nil, textin.Errorf(name, 0, "%w", err)
		}
		table, err := textin.ReadTable(ctx, file, filepath.Join(name, found[0].Name()), []string{"ratio", "limitation", "rank", "ident"}[i])
		_ = file.Close() // it was only read
		if err == nil {
			err = parse(table)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := in.Validate(); err != nil {
		return nil, textin.Errorf(name, 0, "%w", err)
	}
	return in, nil
}

func (in *Instance) parseRatios(t *textin.Table) error {
	at, err := t.Columns("Ratio", "Prio", "Ident")
	if err != nil {
		return err
	}
	for _, row := range t.Rows {
		ratio, name := row[at[0]], row[at[2]]
		left, right, _ := strings.Cut(ratio.Text, "/")
		n, errN := strconv.Atoi(strings.TrimSpace(left))
		p, errP := strconv.Atoi(strings.TrimSpace(right))
		if errN != nil || errP != nil || n < 0 || p < 1 || p > maxWindow {
			return ratio.Errorf("the ratio is %s, not N/P such as 1/3 with P up to %d; a spreadsheet may have made a date of it", textin.Quote(ratio.Text), maxWindow)
		}
		priority, err := row[at[1]].Int("Prio", 0, 1)
		if err != nil {
			return err
		}
		if len(in.Options) == maxOptions {
			return name.Errorf("there are more options than the limit of %d", maxOptions)
		}
		if slices.ContainsFunc(in.Options, func(o Option) bool { return strings.EqualFold(o.Name, name.Text) }) {
			return name.Errorf("option %s is defined twice", textin.Quote(name.Text))
		}
		in.Options = append(in.Options, Option{Name: name.Text, N: n, P: p, High: priority == 1})
	}
	return nil
}

func (in *Instance) parseBatchLimit(t *textin.Table) (err error) {
	at, err := t.Columns("limitation")
	if err != nil || len(t.Rows) != 1 {
		return t.Header[0].Errorf("one number must follow this heading")
	}
	in.BatchLimit, err = t.Rows[0][at[0]].Int("the batch limit", 1, math.MaxInt32)
	return err
}

func (in *Instance) parseObjectives(t *textin.Table) error {
	at, err := t.Columns("rank", "objective name")
	if err != nil {
		return err
	}
	if len(t.Rows) < 1 || len(t.Rows) > len(objectives) {
		return t.Header[0].Errorf("there are %d objectives, and there must be from 1 to 3", len(t.Rows))
	}
	in.Objectives = make([]Objective, len(t.Rows))
	for _, row := range t.Rows {
		rank, err := row[at[0]].Int("the rank", 1, len(t.Rows))
		if err != nil {
			return err
		}
		name := row[at[1]]
		kind := slices.IndexFunc([]string{"high_priority", "low_priority", "paint_color"}, func(prefix string) bool {
			return strings.HasPrefix(strings.ToLower(name.Text), prefix)
		})
		if kind < 0 {
			return name.Errorf("the objective %s starts with none of high_priority, low_priority and paint_color", textin.Quote(name.Text))
		}
		if in.Objectives[rank-1] != "" || slices.Contains(in.Objectives, objectives[kind]) {
			return name.Errorf("this rank or this objective is given twice")
		}
		in.Objectives[rank-1] = objectives[kind]
	}
	return nil
}

type vehicle struct {
	car  Car
	date []int
	rank int
	at   textin.Line
}

func (in *Instance) parseVehicles(t *textin.Table) error {
	names := []string{"Date", "SeqRank", "Ident", "Paint Color"}
	for _, o := range in.Options {
		names = append(names, o.Name)
	}
	at, err := t.Columns(names...)
	if err != nil {
		return err
	}
	for c, heading := range t.Header {
		// A column of remarks is harmless; one of ones and zeros has lost its ratio.
		isRemark := func(row []textin.Line) bool { return row[c].Text != "0" && row[c].Text != "1" }
		if !slices.Contains(at, c) && !slices.ContainsFunc(t.Rows, isRemark) {
			return heading.Errorf("the column %s is not an option in the ratios, or is repeated", textin.Quote(heading.Text))
		}
	}
	if len(t.Rows) == 0 || len(t.Rows) > maxCars {
		return t.Header[0].Errorf("there are %d cars, and there must be from 1 to %d", len(t.Rows), maxCars)
	}
	vehicles := make([]vehicle, len(t.Rows))
	for i, row := range t.Rows {
		if vehicles[i], err = parseVehicle(row, at, names); err != nil {
			return err
		}
	}
	slices.SortStableFunc(vehicles, func(a, b vehicle) int {
		return slices.Compare(append(slices.Clip(a.date), a.rank), append(slices.Clip(b.date), b.rank))
	})
	first, last, seen := vehicles[0], vehicles[len(vehicles)-1], map[string]int{}
	for _, v := range vehicles {
		switch {
		case slices.Equal(v.date, last.date):
			if line, repeated := seen[v.car.Ident]; repeated {
				return v.at.Errorf("the ident %s is on line %d too; a spreadsheet may have rounded it", textin.Quote(v.car.Ident), line)
			}
			in.Cars, seen[v.car.Ident] = append(in.Cars, v.car), v.at.Number
		case slices.Equal(v.date, first.date):
			in.Previous = append(in.Previous, v.car)
		default:
			return v.at.Errorf("%s is a third date; there can be only the day and the one before it", textin.Quote(v.at.Text))
		}
	}
	return nil
}

func parseVehicle(row []textin.Line, at []int, names []string) (v vehicle, err error) {
	v.at, v.car = row[at[0]], Car{Ident: row[at[2]].Text, Color: row[at[3]].Text}
	for field := range strings.FieldsFuncSeq(v.at.Text, func(r rune) bool { return !unicode.IsDigit(r) }) {
		part, _ := strconv.Atoi(field)
		v.date = append(v.date, part)
	}
	// With the year last, day and month could be either way round.
	if len(v.date) == 0 || len(v.date) > 1 && v.date[0] < 1000 {
		return v, v.at.Errorf("the date is %s; write the year first, as in 2003 38 4", textin.Quote(v.at.Text))
	}
	if v.car.Ident == "" || v.car.Color == "" {
		return v, v.at.Errorf("the ident or the colour is empty")
	}
	if number, err := row[at[3]].Int("", 0, math.MaxInt32); err == nil {
		v.car.Color = fmt.Sprint(number)
	}
	if v.rank, err = row[at[1]].Int("SeqRank", 0, math.MaxInt32); err != nil {
		return v, err
	}
	for o, c := range at[4:] {
		has, err := row[c].Int(names[4+o], 0, 1)
		if err != nil {
			return v, err
		}
		v.car.Has = append(v.car.Has, has == 1)
	}
	return v, nil
}
