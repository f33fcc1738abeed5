// Command rota staffs a week's shifts. The wishes cannot all be met, so it shows why,
// and then bends the fewest of them.
package main

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/model"
)

type duty struct{ Nurse, Day string }

var (
	nurses, days = []string{"A", "B", "C", "D"}, []string{"Mon", "Tue", "Wed", "Thu", "Fri"}
	needed       = map[string]float64{"Mon": 3, "Tue": 2, "Wed": 3, "Thu": 2, "Fri": 3}
	daysOff      = []duty{{"A", "Mon"}, {"B", "Wed"}, {"A", "Fri"}, {"C", "Fri"}, {"D", "Tue"}}
)

const mostDays = 4

func rota(ctx context.Context) (*backends.Conflict, *backends.Repaired, []duty, error) {
	m := model.New("rota")
	work := model.OverProduct[duty](m, "work", model.Integer, 0, 1, nurses, days)
	byDay := model.GroupBy(work, days, func(d duty) string { return d.Day })
	byNurse := model.GroupBy(work, nurses, func(d duty) string { return d.Nurse })
	model.AddOver(m, "cover", days, func(day string) model.Constraint { return byDay.Sum(day).EQ(model.Get(m, needed, day)) })
	model.AddOver(m, "hours", nurses, func(nurse string) model.Constraint { return byNurse.Sum(nurse).LE(mostDays) })
	wishes := model.AddOver(m, "off", daysOff, func(d duty) model.Constraint { return work.At(d).LE(0) })

	conflict, err := backends.FindConflict(ctx, highs.New(), m)
	if err != nil {
		return nil, nil, nil, err
	}
	penalties := backends.Penalties{Rows: map[model.Row]float64{}}
	for _, wish := range wishes.All() {
		penalties.Rows[wish] = 1
	}
	repaired, err := backends.Repair(ctx, highs.New(), m, penalties)
	if err != nil {
		return nil, nil, nil, err
	}
	chosen, err := work.Chosen(repaired)
	return conflict, repaired, chosen, err
}

func main() {
	conflict, repaired, chosen, err := rota(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("These cannot hold together:\n%v\nSo this gives way:\n%v\n", conflict, repaired)
	on := map[string][]string{}
	for _, d := range chosen {
		on[d.Day] = append(on[d.Day], d.Nurse)
	}
	for _, day := range days {
		fmt.Println(day, strings.Join(on[day], " "))
	}
}
