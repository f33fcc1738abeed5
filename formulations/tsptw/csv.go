package tsptw

import (
	"context"
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/milp/milp/formulations/internal/sheet"
	"github.com/milp/milp/internal/textin"
)

// writeCSV writes the schedule, from the departure to the return.
func writeCSV(w io.Writer, in *Instance, s Solution) error {
	if _, err := in.Evaluate(s); err != nil {
		return err
	}
	rows := [][]string{{"stop", "id", "index", "opens", "closes", "arrival", "wait", "start"}}
	departure := visit{ID: in.id(0), Arrival: in.Earliest[0], Start: in.Earliest[0]}
	for k, v := range append([]visit{departure}, in.schedule(s)...) {
		row := []string{strconv.Itoa(k), textin.Inert(v.ID), strconv.Itoa(v.Node)}
		for _, t := range []float64{in.Earliest[v.Node], in.Latest[v.Node], v.Arrival, v.Wait, v.Start} {
			row = append(row, clockText(t))
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// readCSV reads the column id, in the order of the column stop if there is one.
// The column index only tells apart nodes that share an identifier.
func readCSV(ctx context.Context, r io.Reader, name string, in *Instance) (Solution, error) {
	table, err := textin.ReadTable(ctx, r, name, "id")
	if err != nil {
		return Solution{}, err
	}
	rows, err := sheet.InOrder(table, "stop")
	if err != nil {
		return Solution{}, err
	}
	nodes := map[string][]int{}
	for v := range in.Cost {
		nodes[sheet.Plain(in.id(v))] = append(nodes[sheet.Plain(in.id(v))], v)
	}
	id, _ := table.Columns("id") // ReadTable has found it
	var s Solution
	for _, row := range rows {
		cell := row[id[0]]
		named := nodes[sheet.Plain(cell.Text)]
		if len(named) == 0 {
			return Solution{}, cell.Errorf("the instance has no node %s", textin.Quote(cell.Text))
		}
		node := named[0]
		if len(named) > 1 {
			index, err := table.Columns("index")
			if err == nil {
				node, err = row[index[0]].Int("the index", 0, len(in.Cost)-1)
			}
			if err != nil || !slices.Contains(named, node) {
				return Solution{}, cell.Errorf("several nodes are called %s, and no index says which this is", textin.Quote(cell.Text))
			}
		}
		s.Tour = append(s.Tour, node)
	}
	if last := len(s.Tour) - 1; last > 0 && s.Tour[last] == 0 {
		s.Tour = s.Tour[:last]
	}
	return s, nil
}
