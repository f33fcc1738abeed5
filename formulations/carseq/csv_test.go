package carseq

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/milp/milp/formulations/figure"
)

func awkwardDay() *Instance {
	in := &Instance{Options: []Option{{Name: "roof", N: 1, P: 2, High: true}}, Objectives: []Objective{HighPriority, ColorChanges}}
	for i, ident := range []string{"007", "=A1", "-5", "a,b", "'x", "#3"} {
		in.Cars = append(in.Cars, Car{Ident: ident, Color: []string{"red", "blue"}[i/3], Has: []bool{i < 2}})
	}
	return in
}

func TestTheCSVReadsBack(t *testing.T) {
	in, want := awkwardDay(), Solution{Sequence: []string{"#3", "=A1", "007", "'x", "-5", "a,b"}}
	var b bytes.Buffer
	if err := Problem().Outputs[".csv"](&b, in, want); err != nil {
		t.Fatal(err)
	}
	// The second has been sorted and saved by a spreadsheet.
	for _, text := range []string{b.String(), "Ident;SeqRank\r\n7;3\r\n#3;1\r\n'=A1;2\r\n-5;5\r\n'x;4\r\na,b;6\r\n"} {
		text = strings.Replace(text, "\n#3;1", "\n\"#3\";1", 1)
		got, err := Problem().Inputs[".csv"](t.Context(), strings.NewReader(text), "f", in)
		if err != nil || !slices.Equal(got.Sequence, want.Sequence) || !slices.Equal(got.Levels, []int{1, 4, 0}) {
			t.Errorf("%q: got %+v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{"Ident\nzz\n": `f:2: the day has no car "zz"`, "SeqRank,Ident\n1,-5\n1,007\n": "f:3: two rows have the SeqRank 1"} {
		if _, err := readCSV(t.Context(), strings.NewReader(text), "f", in); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestThePlotSpeaksInWords(t *testing.T) {
	in := awkwardDay()
	panel := plot(in, in.solutionOf(in.day().Cars)).Rows[0][0]
	hasKey := slices.ContainsFunc(panel.Shapes, func(s figure.Shape) bool { return s.Legend == "paint blue" })
	if !strings.HasSuffix(panel.Title, "1 high-priority violation, 1 colour change") || panel.YNames[0] != "roof: at most 1 in 2" || !hasKey {
		t.Errorf("got %q, %q and a key %v", panel.Title, panel.YNames, hasKey)
	}
}
