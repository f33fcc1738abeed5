package mof_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/mof"
)

func TestEveryKindReadsBack(t *testing.T) {
	m := model.New("all “kinds”")
	x := m.Vars("x", model.Integer, -model.Inf, 4, 2)
	on, lot, free := m.Binary("on"), m.NewVar("lot", model.SemiInteger, 2, model.Inf), m.Continuous(`a "b"`, -model.Inf, model.Inf)
	m.Add("range", x[0].PlusTerm(0.1, free).Between(-1, 1e-7))
	m.Add("loose", lot.LE(model.Inf))
	m.Add("empty", model.Const(0).EQ(0))
	model.AddCone(m, "cone", lot.PlusConst(1), x...)
	m.AddQuad("product", model.Mul(x[0], x[0].Plus(free)).LE(3))
	m.Require("distinct", model.AllDifferent(x[0].PlusConst(1), x[1].Times(2)))
	m.AddIndicator(model.Indicator{Name: "off", If: on, Then: free.GE(0)})
	m.AddSOS(model.SOS{Name: "pair", Type: 2, Vars: []model.Var{on, lot, free}, Weights: []float64{3, 1, 2}})
	m.MaximizeQuad(model.Square(free.PlusConst(2)).Times(-1))
	var text bytes.Buffer
	if err := mof.Write(t.Context(), &text, m); err != nil {
		t.Fatal(err)
	}
	back, err := mof.Read(t.Context(), &text, "f")
	if err != nil || back.String() != m.String() || back.Name() != m.Name() {
		t.Errorf("got %v and\n%v\nwant\n%v", err, back, m)
	}
}

func TestRepeatedNamesAreMadeDistinct(t *testing.T) {
	m := model.New("twins")
	m.Minimize(model.Dot([]int{1, 2, 3}, []model.Var{m.Binary("x"), m.Binary("x_2"), m.Binary("x")}))
	var text bytes.Buffer
	if err := mof.Write(t.Context(), &text, m); err != nil {
		t.Fatal(err)
	}
	if back, err := mof.Read(t.Context(), &text, "f"); err != nil || !strings.HasPrefix(back.String(), "minimize x + 2 x_2 + 3 x_3") {
		t.Errorf("got %v, %v", back, err)
	}
}

// read takes the function and the set of one constraint, with ' for ".
func read(t *testing.T, function, set string) (*model.Model, error) {
	text := `{'version':{'major':1,'minor':7},'variables':[{'name':'b'},{'name':'x'},{'name':'y'}],'objective':{'sense':'feasibility'},
	'constraints':[{'name':'c','function':` + function + `,'set':` + set + `},
	{'function':{'type':'Variable','name':'b'},'set':{'type':'ZeroOne'}},
	{'function':{'type':'Variable','name':'y'},'set':{'type':'Semicontinuous','lower':2,'upper':9}}]}`
	return mof.Read(t.Context(), strings.NewReader(strings.ReplaceAll(text, "'", `"`)), "f")
}

const (
	pair    = `{'type':'VectorOfVariables','variables':['b','x']}`
	atMost4 = `{'type':'LessThan','upper':4}`
)

func nonlinear(root, nodes string) string {
	return `{'type':'ScalarNonlinearFunction','root':` + root + `,'node_list':[` + nodes + `]}`
}

func TestFormsThatOthersWrite(t *testing.T) {
	for _, c := range [][3]string{
		{`{'type':'Variable','name':'y'}`, atMost4, "c: y <= 4"},
		{`{'type':'Variable','name':'x'}`, `{'type':'Parameter','value':3}`, "\n  x = 3"},
		{`{'type':'ScalarQuadraticFunction','constant':1,'affine_terms':[],'quadratic_terms':[{'coefficient':2,'variable_1':'x','variable_2':'x'},{'coefficient':2,'variable_1':'y','variable_2':'x'}]}`, atMost4, "c: x^2 + 2 x*y <= 3"},
		{pair, `{'type':'Nonpositives','dimension':2}`, "c[2]: x <= 0"},
		{pair, `{'type':'HyperRectangle','lower':[0,1],'upper':[1,2]}`, "c[2]: 1 <= x <= 2"},
		{pair, `{'type':'Reified','set':` + atMost4 + `}`, "c: b <-> (x <= 4)"},
		{`{'type':'VectorOfVariables','variables':['b','x','y']}`, `{'type':'RotatedSecondOrderCone','dimension':3}`, "c: norm(b - x, 1.4142135623730951 y) <= b + x"},
		{nonlinear(`{'type':'*','args':[{'type':'node','index':1},{'type':'node','index':1},{'type':'real','value':3}]}`, `{'type':'/','args':['x',2]}`), atMost4, "c: 0.75 x^2 <= 4"},
		{nonlinear(`{'type':'abs','args':[{'type':'-','args':['x',{'type':'variable','name':'y'}]}]}`, ""), atMost4, "_abs3 = abs(x - y)"},
	} {
		if m, err := read(t, c[0], c[1]); err != nil || !strings.Contains(m.String(), c[2]) {
			t.Errorf("got %v, %v; want %s", m, err, c[2])
		}
	}
}

func TestErrorsGivePlaceAndCause(t *testing.T) {
	for _, c := range [][3]string{
		{`{'type':`, atMost4, "f:2: this is not valid JSON"},
		{`{'type':7}`, atMost4, `f:2: "constraints.function.type" cannot be a JSON number`},
		{`{'type':'Variable','name':'z'}`, atMost4, `f: constraint 1 c: the variable "z" is not among`},
		{`{'type':'Variable','name':'x'}`, `{'type':'LessThan','lower':4}`, "lacks a number"},
		{`{'type':'ScalarAffineFunction','constant':0,'terms':[{'variable':'x'}]}`, atMost4, "no coefficient"},
		{`{'type':'ScalarAffineFunction','constant':0}`, atMost4, "needs terms"},
		{pair, `{'type':'CountBelongs','dimension':2,'set':[1]}`, `"CountBelongs" is not supported`},
		{pair, `{'type':'Zeros','dimension':3}`, "2 rows, and the set has the dimension 3"},
		{pair, `{'type':'Indicator','set':` + atMost4 + `}`, "activate_on"},
		{nonlinear(`{'type':'exp','args':['x']}`, ""), atMost4, "it applies exp"},
		{nonlinear(`{'type':'^','args':['x',3]}`, ""), atMost4, "the power 3"},
		{nonlinear(`{'type':'node','index':1}`, `{'type':'node','index':1}`), atMost4, "depends on itself"},
	} {
		if _, err := read(t, c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v, want %s", err, c[2])
		}
	}
	if _, err := mof.Read(t.Context(), strings.NewReader(`{"status":"optimal"}`), "f"); err == nil || !strings.Contains(err.Error(), "not MathOptFormat") {
		t.Errorf("other JSON: got %v", err)
	}
}
