package csvdata_test

import (
	"context"
	"fmt"
	"maps"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/csvdata"
)

func ExampleRead() {
	type Lane struct{ Plant, Store string }
	file := strings.NewReader("plant,store,cost\nLyon,Nice,4\nLille,Metz,2.5\n")
	fmt.Println(csvdata.Read[Lane, float64](context.Background(), file, "lanes.csv", "plant", "store", "cost"))
	// Output: [{Lyon Nice} {Lille Metz}] map[{Lille Metz}:2.5 {Lyon Nice}:4] <nil>
}

type order struct {
	Store string
	Day   time.Time
}

type amount struct {
	Boxes     int
	UnitPrice float64
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	day := time.Date(2030, 1, 2, 0, 0, 0, 0, time.UTC)
	want := map[order]amount{{"Sète", day}: {3, 1.25}, {"Metz, east", day}: {1000, 0.5}}
	for name, text := range map[string]string{
		"plain":      "store,day,boxes,unit_price\nSète,2030-01-02,3,1.25\n\"Metz, east\",2030-01-02,1000,0.5",
		"French":     "sep=;\r\nStore;Day;Boxes;Unit Price\r\nS\xe8te;2030-01-02;3;1,250\r\nMetz, east;2030-01-02;1000;0,5\r\n;;;\r\n",
		"titled":     "\ufeffOrders, 2030\n\nnote\tunitprice\tboxes\tday\tstore\n\t1.25\t3.0\t2030/1/2\tSète\n# checked\nlate\t.5\t1E+03\t2030-01-02 00:00:00\tMetz, east\n",
		"two in one": "store|day|boxes|unitprice\nSète|2030-01-02T01:00:00+01:00|3|1.25\nstore|day|boxes|unitprice\nMetz, east|2030-01-02|1000|0.5\n",
	} {
		keys, got, err := csvdata.Read[order, amount](t.Context(), strings.NewReader(text), name)
		if err != nil || !maps.Equal(got, want) || len(keys) != 2 || keys[0].Store != "Sète" {
			t.Errorf("%s: got %v, %v, %v", name, keys, got, err)
		}
	}
}

func TestABadFileGetsItsLineAndCause(t *testing.T) {
	const header = "store;day;boxes;unitprice\n"
	for text, want := range map[string]string{
		"title\nstore;day;boxes;price\n":                      `f:2: expected a header with the column "UnitPrice"`,
		"store;day;boxes;unitprice;Boxes\n":                   `f:1: the header has the column "Boxes" twice`,
		header + "a;2030-01-02;1;1\na;2030-01-02;2;2":         "f:3: bad key: {a 2030-01-02 00:00:00 +0000 UTC} is on line 2 too",
		header + "a;01/02/2030;1;1":                           `f:2: Day is "01/02/2030": write a date with the year first`,
		header + "a;2030-01-02;1.5;1":                         `f:2: Boxes is "1.5", which is not a whole number`,
		header + "a;2030-01-02;1;":                            "f:2: UnitPrice is empty",
		header + "a;2030-01-02;1":                             "f:2: the row has 3 values",
		header + "a;2030-01-02;1;1,250":                       "could mark decimals or thousands",
		header + "a;2030-01-02;1;1.250\nb;2030-01-02;1;2,5\n": "f:2: UnitPrice is \"1.250\" in a file with decimal commas",
		header + "#5;2030-01-02;1;1":                          "could be a comment or a row",
		header + "a;2030-01-02;1;NaN":                         "not a number",
	} {
		if _, _, err := csvdata.Read[order, amount](t.Context(), strings.NewReader(text), "f"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestTypesOfField(t *testing.T) {
	type host struct {
		Up   bool
		Boot time.Duration
		ID   uint64
	}
	const text = "address,up,boot,id\n192.0.2.1,Yes,90s,18446744073709551615\n"
	_, got, err := csvdata.Read[netip.Addr, host](t.Context(), strings.NewReader(text), "f", "address", "up", "boot", "id")
	if err != nil || got[netip.MustParseAddr("192.0.2.1")] != (host{true, 90 * time.Second, 1<<64 - 1}) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, _, err := csvdata.Read[string, host](t.Context(), strings.NewReader(text), "f"); err == nil || !strings.Contains(err.Error(), "name the columns") {
		t.Errorf("without columns: got %v", err)
	}
	if _, _, err := csvdata.Read[struct{ up bool }, struct{}](t.Context(), strings.NewReader(text), "f"); err == nil || !strings.Contains(err.Error(), "not exported") {
		t.Errorf("with a hidden field: got %v", err)
	}
}

func TestATableOfResultsReadsBack(t *testing.T) {
	keys := []order{{"=Pau", time.Date(2030, 1, 2, 8, 30, 0, 0, time.UTC)}, {`"A", b`, time.Date(2030, 1, 3, 0, 0, 0, 0, time.UTC)}}
	table := model.Over(model.New("m"), "ship", keys, model.Continuous, 0, 9).Values(model.Point{1.0 / 3, 2e-9})
	var text strings.Builder
	if err := table.WriteCSV(&text); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "ship.csv")
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	gotKeys, got, err := csvdata.ReadFile[order, float64](t.Context(), path, "store", "day", "ship")
	if err != nil || !slices.Equal(gotKeys, keys) || !maps.Equal(got, table.Map()) {
		t.Errorf("got %v, %v from\n%s", got, err, &text)
	}
}
