package mps_test

import (
	"bytes"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/mps"
)

// The cases write | for a line end.
const (
	head    = "NAME t|ROWS| N cost| L r|COLUMNS| x cost 1 r 2|"
	integer = "ROWS| N cost|COLUMNS| M 'MARKER' 'INTORG'| x cost 1| M 'MARKER' 'INTEND'|"
)

var quadratic = func() string {
	m := model.New("")
	x, y := m.Binary("x"), m.Binary("y")
	m.MinimizeQuad(model.Quad{}.PlusTerm(2, x, x).PlusTerm(3, x, y).PlusLinear(x))
	return "minimize " + m.QuadObjective().String()
}()

var accepted = map[string]struct{ text, want, warning string }{
	"second pair": {
		"ROWS| N c| L a| G b|COLUMNS| x a 1 b 1|RHS| s a 4 b 1|RANGES| s a 1 b 2|ENDATA|", "a: 3 <= x <= 4|  b: 1 <= x <= 3", "",
	},
	"ranges of either sign": {
		"ROWS| N c| L l| G g| E p| E n|COLUMNS| x l 1 g 1| x p 1 n 1|RHS| l 5 g 5| p 5 n 5|RANGES| l -2 g -2| p 2 n -2|ENDATA|",
		"l: 3 <= x <= 5|  g: 5 <= x <= 7|  p: 5 <= x <= 7|  n: 3 <= x <= 5", "",
	},
	"range in decimal":        {"ROWS| N c| G g|COLUMNS| x g 1|RHS| g 0.1|RANGES| g 0.2|ENDATA", "0.1 <= x <= 0.3|", ""},
	"no set name":             {head + "RHS| r 3|BOUNDS| UP x 4|ENDATA|", "r: 2 x <= 3|where|  0 <= x <= 4", ""},
	"no final newline":        {head + "ENDATA", "minimize x", ""},
	"extra N row":             {"ROWS| N c| N spare|COLUMNS| x c 1 spare 2|ENDATA|", "minimize x|subject to|  spare: 2 x free", "free row"},
	"named objective":         {"OBJNAME| b|ROWS| N a| N b|COLUMNS| x a 1 b 2|ENDATA|", "minimize 2 x", "free row"},
	"MAX on the next line":    {"OBJSENSE|    MAX|" + head + "ENDATA|", "maximize x", ""},
	"MAXIMIZE on one line":    {"OBJSENSE MAXIMIZE|" + head + "ENDATA|", "maximize x", "same line"},
	"objective constant":      {head + "RHS| s cost 10|ENDATA|", "minimize x - 10", "other sign"},
	"star in column 1":        {head + "* a comment| *y cost 1| a$b*c r 1|ENDATA|", "minimize x + *y|subject to|  r: 2 x + a$b*c", ""},
	"data in column 1":        {"rows|N c|L r|columns|x c 1 r 1|rhs|RHS r 2|endata|", "r: x <= 2", ""},
	"Fortran exponent":        {head + "RHS| s r 1D2|ENDATA|", "<= 100", ""},
	"integer without bounds":  {integer + "ENDATA|", "x binary", "so it is binary"},
	"integer with only LO":    {integer + "BOUNDS| LO b x 0|ENDATA|", "x >= 0, integer", "unbounded above"},
	"binary with UP 0":        {integer + "BOUNDS| BV b x| UP b x 0|ENDATA|", "x = 0, integer", "twice"},
	"negative UP":             {head + "BOUNDS| UP b x -2|ENDATA|", "0 <= x <= -2", "keeps the lower bound 0"},
	"MI":                      {head + "BOUNDS| MI b x| UP b x 1|ENDATA|", "|  x <= 1", ""},
	"PL":                      {integer + "BOUNDS| PL b x|ENDATA|", "x >= 0, integer", ""},
	"FR":                      {head + "BOUNDS| FR x|ENDATA|", "x free", ""},
	"FX":                      {head + "BOUNDS| FX b x 2.5|ENDATA|", "x = 2.5", ""},
	"BV":                      {head + "BOUNDS| BV b x 1|ENDATA|", "x binary", ""},
	"LI and UI":               {head + "BOUNDS| LI b x -1| UI b x 7|ENDATA|", "-1 <= x <= 7, integer", ""},
	"SC":                      {head + "BOUNDS| LO b x 2| SC b x 7|ENDATA|", "2 <= x <= 7, or 0", ""},
	"1e30 is infinite":        {head + "BOUNDS| LO b x -1e30| UP b x Infinity|ENDATA|", "x free", ""},
	"SOS":                     {head + " y r 1|SOS| S2 SOS s 1| y:2| s x 3|ENDATA|", "s: SOS2(y, x)", ""},
	"indicator":               {head + " b cost 1|BOUNDS| BV s b|INDICATORS| IF r b 0|ENDATA|", "r: b = 0 -> 2 x <= 0", ""},
	"PuLP's sense":            {"*SENSE:Maximize|" + head + "ENDATA|", "maximize x", "PuLP"},
	"a section over PuLP":     {"*SENSE:Maximize|OBJSENSE| MIN|" + head + "ENDATA|", "minimize x", ""},
	"lp_solve's constant":     {"*<meta creator='lp_solve v5.5'>|" + head + "RHS| s cost 10|ENDATA|", "minimize x + 10", ""},
	"lp_solve's maximisation": {"*<meta creator='lp_solve v5.5'>|*<meta origsense='MAX'>|OBJSENSE| MAX|" + head + "RHS| s cost -7|ENDATA|", "maximize x + 7", "reads back -7"},
	"lp_solve's integer":      {"*<meta creator='lp_solve v5.5'>|" + integer + "ENDATA|", "x >= 0, integer", ""},
	"column only in BOUNDS":   {head + "BOUNDS| UP b y 1| BV z 1| FR b w|ENDATA|", "0 <= y <= 1|  z binary|  w free", "not in COLUMNS"},
	"column only in a set":    {head + "SOS| S1 SOS s 1| SOS x 1| SOS y 2|ENDATA|", "s: SOS1(x, y)", "not in COLUMNS"},
	"text after ENDATA":       {head + "ENDATA|IMPORTANCES| x 2|", "minimize x", "after ENDATA"},
	"remarks":                 {"$ top|OBJSENSE $ which| MAX $ up|ROWS $ all| N c $ a $ b| L r $x|COLUMNS| x c 1 $ r 5| x r 2|BOUNDS| FR b x $free|ENDATA|", "maximize x|subject to|  r: 2 x <= 0|where|  x free", ""},
	"names with a dollar":     {"ROWS| N c| L $r|COLUMNS| $x c 1 $r 2 $ note|BOUNDS| UP b $x 4|ENDATA|", "$r: 2 $x <= 0|where|  0 <= $x <= 4", ""},
	"set markers":             {head + " s 'MARKER' 'SOSORG'| y r 1| z r 1| e 'MARKER' 'SOSEND'| w r 1|ENDATA|", "s: SOS1(y, z)", ""},
	"QUADOBJ":                 {head + " y r 1|QUADOBJ| x x 4 y 3|ENDATA|", quadratic, ""},
	"QSECTION":                {head + " y r 1|QSECTION cost| x x 4| y x 3|ENDATA|", quadratic, ""},
	"QMATRIX":                 {head + " y r 1|QMATRIX| x x 4| x y 3| y x 3|ENDATA|", quadratic, ""},
	"half a QMATRIX":          {head + " y r 1|QMATRIX| x x 4| x y 6|ENDATA|", quadratic, "not symmetric"},
	"a whole QUADOBJ":         {head + " y r 1|QUADOBJ| x x 4| x y 1| y x 2|ENDATA|", quadratic, "has both"},
	"spaces in fixed names": {
		"ROWS| N  cost| L  my row|COLUMNS|    my col    cost      1              my row    2|RHS|              my row    3|BOUNDS| UP BND 1     my col    4|ENDATA|",
		"my row: 2 my col <= 3|where|  0 <= my col <= 4", "",
	},
}

var refused = map[string]string{
	"":                                           "t.mps: the file ends without ENDATA",
	"Dear reader,|":                              "t.mps:1: expected an MPS section",
	head:                                         "t.mps:6: the file ends without ENDATA",
	head + " x r 3|ENDATA|":                      `t.mps:7: column "x" has a second entry in row "r"`,
	head + " y r 3 r 4|ENDATA|":                  `t.mps:7: row "r" is on this line twice`,
	head + " y r 1| x cost 1|":                   `t.mps:8: column "x" began on line 6`,
	head + " y q 1|":                             `t.mps:7: row "q" is not in ROWS`,
	head + " y r NaN|":                           `t.mps:7: "NaN" is not a finite number`,
	head + " y r 1,5|":                           `t.mps:7: "1,5" is not a finite number`,
	head + "RHS| s r 1| s r 2|":                  `t.mps:9: row "r" has a second value`,
	head + "QUADOBJ| x y 1|":                     `t.mps:8: column "y" is not in COLUMNS`,
	head + "BOUNDS| XX b x 1|":                   `t.mps:8: unknown bound type "XX"`,
	head + "QSECTION r| x x 1|QCMATRIX r|":       `t.mps:9: a second quadratic section for row "r"`,
	head + "QUADOBJ| x x 1| x x 2|":              "t.mps:9: columns",
	head + " $y q 1|":                            `t.mps:7: row "q" is not in ROWS`,
	head + "QCMATRIX s|":                         `t.mps:7: section QCMATRIX is for row "s", which is not a constraint`,
	head + "GENCONS| EXP g|":                     `t.mps:8: the function is "EXP"; only MAX`,
	head + "GENCONS| MAX g|ENDATA|":              "t.mps:8: the function has no variable for its result",
	head + "GENCONS| ABS g|    x|    2|":         `t.mps:10: column "2" is not in COLUMNS`,
	head + "BOUNDZ|":                             `t.mps:7: unknown section "BOUNDZ"`,
	head + "ENDATA|NAME t|QUADOBJ|":              "t.mps:9: section QUADOBJ follows ENDATA",
	head + "INDICATORS| IF r x 1|ENDATA|":        "t.mps:8: indicator r: x is not binary",
	"ROWS| N c| L r| G r|":                       `t.mps:4: row "r" is defined twice`,
	"OBJSENSE| UP|":                              "t.mps:2: the objective sense",
	"ROWS| N c| G r|COLUMNS|RHS| r 1e30|ENDATA|": "t.mps:3: row r",
}

func lines(text string) string { return strings.ReplaceAll(text, "|", "\n") }

func TestRead(t *testing.T) {
	for name, c := range accepted {
		var warnings []string
		m, err := mps.Read(t.Context(), strings.NewReader(lines(c.text)), mps.ReadOptions{Warn: func(w string) { warnings = append(warnings, w) }})
		if err != nil || !strings.Contains(m.String(), lines(c.want)) {
			t.Errorf("%s: %v\n%v", name, err, m)
		}
		if got := strings.Join(warnings, ""); !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
			t.Errorf("%s: the warnings are %q", name, warnings)
		}
	}
}

func TestErrorsGiveLineAndCause(t *testing.T) {
	for text, want := range refused {
		if _, err := mps.Read(t.Context(), strings.NewReader(lines(text)), mps.ReadOptions{File: "t.mps"}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestWriteLeavesNoDefaultToTheReader(t *testing.T) {
	m := model.New("defaults")
	x := m.Integer("general", 0, model.Inf)
	m.Continuous("below", -model.Inf, -2)
	m.Continuous("unused", 0, model.Inf)
	m.Add("twice", x.PlusTerm(2, x).LE(1))
	m.Maximize(x.PlusConst(5))
	for options, wants := range map[mps.WriteOptions][]string{
		{}:               {"OBJSENSE MAX", "general twice 3", "unused obj 0", "RHS obj -5", "LO BND general 0 PL BND general", "MI BND below UP BND below -2"},
		{Portable: true}: {"* the objective is negated", "general obj -1", "constant obj -5", "FX BND constant 1"},
	} {
		var b strings.Builder
		if err := mps.Write(t.Context(), &b, m, options); err != nil {
			t.Fatal(err)
		}
		for _, want := range wants {
			if !strings.Contains(strings.Join(strings.Fields(b.String()), " "), want) {
				t.Errorf("no %q in\n%s", want, &b)
			}
		}
	}
}

func TestFixedFormatRefusesToRound(t *testing.T) {
	m := model.New("fixed")
	m.Minimize(m.Binary("x").Times(1.0 / 3))
	if err := mps.Write(t.Context(), new(bytes.Buffer), m, mps.WriteOptions{Fixed: true}); err == nil || !strings.Contains(err.Error(), "does not fit") {
		t.Errorf("got %v", err)
	}
}

// Whatever is accepted must also write, and read back.
func FuzzRead(f *testing.F) {
	for _, c := range accepted {
		f.Add([]byte(lines(c.text)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := mps.Read(t.Context(), bytes.NewReader(data), mps.ReadOptions{Warn: func(string) {}})
		if err != nil {
			return
		}
		var b bytes.Buffer
		if err := mps.Write(t.Context(), &b, m, mps.WriteOptions{}); err != nil {
			t.Fatal(err)
		}
		if back, err := mps.Read(t.Context(), bytes.NewReader(b.Bytes()), mps.ReadOptions{}); err != nil || back.NumVars() != m.NumVars() {
			t.Fatalf("%v\n%s", err, &b)
		}
	})
}

// A file this large is read and written in many parts, on several cores.
func TestALargeFileKeepsItsOrderAndItsLineNumbers(t *testing.T) {
	const n = 40_000
	m := model.New("large")
	for j := range n {
		x := m.NewVar("x", model.Kind(j/7%2), float64(-j%3), float64(j%5+1), j)
		m.Add("r", x.PlusTerm(float64(j%11)+0.5, m.Var(j*7919%(j+1))).LE(float64(j%2)), j)
	}
	var b strings.Builder
	if err := mps.Write(t.Context(), &b, m, mps.WriteOptions{}); err != nil {
		t.Fatal(err)
	}
	text := b.String()
	back, err := mps.Read(t.Context(), strings.NewReader(text), mps.ReadOptions{})
	if err != nil || back.NumNonzeros() != m.NumNonzeros() {
		t.Fatal(err)
	}
	b.Reset()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if err := mps.Write(t.Context(), &b, back, mps.WriteOptions{}); err != nil || b.String() != text {
		t.Errorf("one core writes another text: %v", err)
	}
	m.SetCost(m.Var(n/2), 1.0/3)
	runtime.GOMAXPROCS(2)
	if err := mps.Write(t.Context(), io.Discard, m, mps.WriteOptions{Fixed: true}); err == nil {
		t.Error("the error of one part is lost")
	}
	for before, c := range map[string][2]string{
		"COLUMNS\n": {" L r[3]\n", `row "r[3]" is defined twice`},
		"RHS\n":     {" x[9] r[1] 1\n", `column "x[9]" began on line`},
		"ENDATA\n":  {" UP BND x[1] one\n", `"one" is not a finite number`},
	} {
		at := strings.Index(text, "\n"+before) + 1
		want := fmt.Sprintf("input:%d: %s", strings.Count(text[:at], "\n")+1, c[1])
		if _, err := mps.Read(t.Context(), strings.NewReader(text[:at]+c[0]+text[at:]), mps.ReadOptions{}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
