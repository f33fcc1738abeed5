package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"image/color"
	"io"

	"github.com/spf13/cobra"

	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/figure"
	"github.com/milp/milp/formulations/figure/render"
	"github.com/milp/milp/internal/resulttext"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/inspect"
)

func (a *app) inspectCommand() *cobra.Command {
	return a.forEachProblem(&cobra.Command{
		Use:     "inspect FILE",
		Short:   "Show a model's sizes and ranges, and what may trouble a solver",
		Example: a.examples("inspect model.mps.gz", "inspect model.lp --json --plot pattern.png"),
	}, func(c *cobra.Command, p *problem) action {
		var asJSON bool
		var picture, formulation string
		c.Flags().BoolVar(&asJSON, "json", false, "print JSON")
		c.Flags().StringVar(&picture, "plot", "", "draw the matrix's pattern in a `file` (.svg or .png)")
		if !p.isFile() {
			c.Flags().StringVar(&formulation, "formulation", p.export, "the `name` of a compact formulation")
			complete(c, "formulation", p.compact())
		}
		return func(ctx context.Context, p *problem, args []string, params formulations.Params) error {
			formulation = cmp.Or(formulation, p.export)
			if err := cmp.Or(p.requireCompact(formulation), checkTarget("--plot", picture, plotExtensions)); err != nil {
				return err
			}
			return a.guarded(ctx, "the inspection", func() error {
				m, name, err := p.loadModel(ctx, args, params, formulation)
				if err != nil {
					return err
				}
				return a.inspect(name, m.Compact(), asJSON, picture)
			})
		}
	})
}

func (a *app) inspect(name string, m *model.Model, asJSON bool, picture string) error {
	report, err := inspect.Model(m)
	if err != nil {
		return err
	}
	if picture != "" {
		if err := a.save(picture, func(w io.Writer) error { return render.Write(w, pattern(name, m), extension(picture)) }); err != nil {
			return err
		}
	}
	if !asJSON {
		fmt.Fprintf(a.stdout, "%-11s %s\n%v", "instance", name, report)
		return nil
	}
	return json.NewEncoder(a.stdout).Encode(struct {
		Schema   int    `json:"schema"`
		Instance string `json:"instance"`
		*inspect.Report
	}{compare.Schema, name, report})
}

// pattern draws where the nonzeros are, with the first row on top. In a large matrix
// a cell stands for a block, and is filled if the block holds any.
func pattern(name string, m *model.Model) figure.Figure {
	const mostCells, continuous, integer = 240, 1, 2
	a, rows, columns := m.Arrays(), max(m.NumRows(), 1), max(m.NumVars(), 1)
	high, wide := min(rows, mostCells), min(columns, mostCells)
	cells := make([]uint8, high*wide)
	for i := range a.RowLower {
		for _, j := range a.Index[a.Start[i]:a.Start[i+1]] {
			cell := &cells[i*high/rows*wide+int(j)*wide/columns]
			*cell = max(*cell, continuous)
			if a.Kind[j].IsInteger() {
				*cell = integer
			}
		}
	}
	panel := figure.Panel{
		Title:  fmt.Sprintf("%s: %s, %s, %s", name, resulttext.Count(m.NumRows(), "rows"), resulttext.Count(m.NumVars(), "columns"), resulttext.Count(m.NumNonzeros(), "nonzeros")),
		XLabel: "column", YLabel: "row", YNames: make([]string, high),
	}
	for tick := range 5 {
		y := tick * (high - 1) / 4
		panel.YNames[high-1-y] = fmt.Sprint((y*rows + high - 1) / high)
	}
	box := func(c color.Color, fromX, toX, fromY, toY int) figure.Shape {
		width := float64(columns) / float64(wide)
		return figure.Box(c, float64(fromX)*width-0.5, float64(high-fromY)-0.5, float64(toX)*width-0.5, float64(high-toY)-0.5)
	}
	panel.Add(box(figure.Mix(figure.Muted, color.White, 0.85), 0, wide, 0, high))
	legends := map[uint8]string{continuous: "continuous column", integer: "integer column"}
	for y := range high {
		row := cells[y*wide : (y+1)*wide]
		for from, to := 0, 1; from < wide; to++ {
			if kind := row[from]; to == wide || row[to] != kind {
				if kind != 0 {
					panel.Add(box(figure.Series(int(kind)-1), from, to, y, y+1).Named(legends[kind]))
					delete(legends, kind)
				}
				from = to
			}
		}
	}
	return figure.Figure{Width: 640, Height: 560, Rows: [][]figure.Panel{{panel}}}
}
