package certfile

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// everything has each kind of constraint, and the optimum 23.
func everything(edit func(string, float64) float64) *model.Model {
	m := model.New("everything")
	x, y := m.Continuous("x", edit("lower", 0), edit("upper", model.Inf)), m.Binary("y")
	z := m.NewVar("z", model.Kind(edit("kind", float64(model.SemiInteger))), 1, 4)
	pick := func(name string) model.Var { return m.Var(int(edit(name, 1))) }
	m.Add("demand", x.Between(edit("row lower", 3), edit("row upper", model.Inf)))
	m.Add("link", x.PlusTerm(edit("coefficient", -1e9), pick("column")).LE(0))
	m.AddSOS(model.SOS{Name: "set", Type: int(edit("type", 1)), Vars: []model.Var{x, m.Var(int(edit("member", 2)))}})
	m.AddIndicator(model.Indicator{Name: "when", If: y, Is: edit("is", 1) == 1, Then: x.LE(edit("then", 50))})
	m.AddQuad("product", model.Mul(x, pick("factor")).Times(edit("product", 1)).PlusLinear(z.Times(edit("linear", 1))).LE(99))
	m.Require("some", model.AtLeast(int(edit("count", 1)), x.LE(edit("condition", 70)), z.GE(1)))
	m.Require("apart", model.NoOverlap([]model.Expr{x.PlusConst(edit("start", 0)), z.Times(1)}, []float64{edit("length", 1), 1}))
	m.Minimize(x.Times(edit("cost", 2)).PlusTerm(10, y).PlusConst(edit("constant", 7)))
	if edit("sense", 0) != 0 {
		m.Maximize(m.Objective())
	}
	return m
}

func unedited(_ string, x float64) float64 { return x }

func samplePieces() []Piece {
	leaf := func(step ...certificate.Multiplier) *certificate.Node {
		return &certificate.Node{Steps: []certificate.Step{step}}
	}
	type y = certificate.Multiplier
	proof := &certificate.Certificate{Cutoff: 16 - 1e-6, Tree: &certificate.Node{
		Split: &certificate.Split{Index: []int32{1}, Value: []float64{1}},
		Left:  leaf(y{Row: 0, Value: 1}, y{Row: 1, Value: -1}),
		Right: leaf(y{Row: certificate.Objective, Value: -1}, y{Row: 0, Value: 2}),
	}}
	odds := &certificate.Certificate{
		Point: model.Point{1, 2}, Ray: model.Point{}, Cutoff: model.Inf,
		Cuts: []certificate.Row{{Index: []int32{300}, Value: []float64{0.1}, Lower: -model.Inf, Upper: 4}},
		Tree: &certificate.Node{Split: &certificate.Split{Set: 2, Position: 200}, Right: &certificate.Node{}},
	}
	return []Piece{
		NewPiece("proof", everything(unedited), proof),
		NewPiece("", model.New("empty"), odds),
		{Certificate: &certificate.Certificate{}},
	}
}

func encoded(t testing.TB, pieces ...Piece) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := Encode(t.Context(), &file, pieces...); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func packed(data []byte) []byte {
	var file bytes.Buffer
	packer := gzip.NewWriter(&file)
	_, _ = packer.Write(data)
	_ = packer.Close()
	return file.Bytes()
}

// sealed returns a file with a right checksum, whatever follows its magic.
func sealed(body []byte) []byte {
	data := append([]byte(magic), body...)
	checksum := sha256.Sum256(data)
	return append(data, checksum[:]...)
}

func bodyOf(file []byte) []byte { return file[len(magic) : len(file)-sha256.Size] }

func wantRefusal(t *testing.T, file []byte, reason string) {
	t.Helper()
	_, err := Decode(t.Context(), bytes.NewReader(file))
	if !errors.Is(err, ErrFormat) || !strings.Contains(err.Error(), reason) {
		t.Errorf("%.60q: got %v, want %q", file, err, reason)
	}
}

func TestRoundTrip(t *testing.T) {
	for name, start := range map[string]string{"proof.cert": magic, "proof.cert.GZ": "\x1f\x8b"} {
		path := filepath.Join(t.TempDir(), name)
		if err := Write(t.Context(), path, samplePieces()...); err != nil {
			t.Fatal(err)
		}
		pieces, err := Read(t.Context(), path)
		if err != nil || !reflect.DeepEqual(pieces, samplePieces()) {
			t.Errorf("%s: got %v, %v", name, pieces, err)
		}
		if data, _ := os.ReadFile(path); !strings.HasPrefix(string(data), start) {
			t.Errorf("%s starts with %.20q", name, data)
		}
	}
}

// The stored file must stay readable, and its fingerprint and tree must stay valid.
func TestAStoredFileOfVersion1(t *testing.T) {
	pieces, err := Read(t.Context(), "testdata/version1.cert")
	if err != nil || !reflect.DeepEqual(pieces, samplePieces()) {
		t.Fatalf("got %v, %v", pieces, err)
	}
	verdict, err := pieces[0].Check(t.Context(), everything(unedited))
	if err != nil || math.Abs(verdict.Bound-23) > 2e-6 {
		t.Errorf("got %+v, %v", verdict, err)
	}
}

func TestEveryChangeToAModelIsNoticed(t *testing.T) {
	piece := samplePieces()[0]
	for _, changed := range []string{
		"lower", "upper", "kind", "row lower", "row upper", "coefficient", "column", "type", "member", "is", "then",
		"factor", "product", "linear", "count", "condition", "start", "length", "cost", "constant", "sense",
	} {
		m := everything(func(name string, x float64) float64 {
			switch {
			case name != changed:
				return x
			case x == 2:
				return 1
			}
			return 2
		})
		_, err := piece.Check(t.Context(), m)
		if !errors.Is(err, certificate.ErrInvalid) || !strings.Contains(err.Error(), "another model (fingerprint "+piece.Model.String()[:12]) {
			t.Errorf("%s: %v", changed, err)
		}
	}
}

func TestFingerprintsOfObjectivesAndFunctions(t *testing.T) {
	seen := map[Fingerprint]int{}
	for k, add := range []func(*model.Model, model.Var, model.Var){
		func(m *model.Model, x, y model.Var) { m.MinimizeQuad(model.Mul(x, y)) },
		func(m *model.Model, x, _ model.Var) { m.MinimizeQuad(model.Mul(x, x)) },
		func(m *model.Model, _, y model.Var) { m.MinimizeQuad(model.Mul(y, y)) },
		func(m *model.Model, _, y model.Var) { m.MinimizeQuad(model.Mul(y, y).Times(2)) },
		func(m *model.Model, x, _ model.Var) {
			model.Piecewise(m, "f", x, []float64{0, 1, 3}, []float64{0, 1, 3})
		},
		func(m *model.Model, x, _ model.Var) {
			model.Piecewise(m, "f", x, []float64{0, 2, 3}, []float64{0, 1, 3})
		},
		func(m *model.Model, x, _ model.Var) {
			model.Piecewise(m, "f", x, []float64{0, 1, 3}, []float64{0, 2, 3})
		},
	} {
		m := model.New("m")
		add(m, m.Binary("x"), m.Binary("y"))
		if earlier, same := seen[FingerprintOf(m)]; same {
			t.Errorf("models %d and %d have one fingerprint", earlier, k)
		}
		seen[FingerprintOf(m)] = k
	}
}

func TestNamesAndTheOrderOfTermsDoNotCount(t *testing.T) {
	first, second := model.New("first"), model.New("second")
	x, y := first.Binary("x"), first.Binary("y")
	first.Add("row", x.PlusTerm(2, y).LE(0))
	u, v := second.Binary("u"), second.Binary("v")
	second.Add("other", v.Times(2).Plus(u).LE(math.Copysign(0, -1)))
	second.SetBounds(u, math.Copysign(0, -1), 1)
	if FingerprintOf(first) != FingerprintOf(second) {
		t.Error("the fingerprints differ")
	}
}

func TestEveryCutAndEveryFlippedBitIsRefused(t *testing.T) {
	file := encoded(t, samplePieces()...)
	for at := range file {
		wantRefusal(t, file[:at], "cut off")
		flipped := slices.Clone(file)
		flipped[at] ^= 1 << (at % 8)
		wantRefusal(t, flipped, "")
	}
	file = packed(file)
	for at := 2; at < len(file); at++ {
		wantRefusal(t, file[:at], "cut off")
	}
}

func TestRefusalsSayWhy(t *testing.T) {
	file := encoded(t, samplePieces()...)
	body := bodyOf(file)
	start := "\x01\x01\x00" + strings.Repeat("f", 32)
	root := start + "\x04\x00" + strings.Repeat("\x00", 8)
	for reason, data := range map[string][]byte{
		"it is empty":                         nil,
		"other kind of file":                  []byte("Minimize\n obj: x\nEnd\n"),
		"viprchk":                             []byte("VER 1.1\nVAR 0\n"),
		"a VIPR file":                         []byte("% VIPR\nVER 1.1\n"),
		"as a binary file":                    bytes.ReplaceAll(file, []byte("\r\n"), []byte("\n")),
		"of version 2":                        []byte(magic + "\x02 and whatever comes next"),
		"checksum":                            append(slices.Clone(file), '\n'),
		"no pieces":                           sealed([]byte{1, 0}),
		"more after the last":                 sealed(append(slices.Clone(body), 0)),
		"too few bytes":                       sealed(body[:len(body)-1]),
		"at byte 26 it has a list that is lo": sealed([]byte("\x01\xff\xff\xff\xff\x0f")),
		"a malformed count":                   sealed([]byte("\x01\xff")),
		"unknown kind":                        sealed([]byte(start + "\x08")),
		"a malformed position":                sealed([]byte(root + "\x00\x01\x01\xff\xff\xff\xff\x7f" + strings.Repeat("\x00", 8))),
		"unpack it first":                     packed(append([]byte(magic), make([]byte, 40<<20)...)),
	} {
		wantRefusal(t, data, reason)
	}
}

func TestErrorsThatAreNotTheFiles(t *testing.T) {
	fault := errors.New("fault")
	file := encoded(t, samplePieces()...)
	_, err := Decode(t.Context(), io.MultiReader(bytes.NewReader(file[:50]), iotest.ErrReader(fault)))
	if !errors.Is(err, fault) || errors.Is(err, ErrFormat) {
		t.Errorf("a failing reader: %v", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Decode(cancelled, bytes.NewReader(file)); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	m := everything(unedited)
	m.Fail(fault)
	if _, err := samplePieces()[1].Check(t.Context(), m); !errors.Is(err, fault) {
		t.Errorf("a faulty model: %v", err)
	}
	path := filepath.Join(t.TempDir(), "proof.cert.gz")
	for _, err := range []error{Write(cancelled, path, samplePieces()...), Write(t.Context(), path), Write(t.Context(), path, Piece{})} {
		if err == nil {
			t.Error("nothing was written without an error")
		}
	}
	if _, err := Read(t.Context(), path); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a failed write left a file: %v", err)
	}
	if _, err := Read(t.Context(), "certfile.go"); err == nil || !strings.HasPrefix(err.Error(), "certfile.go: ") {
		t.Errorf("the file is not named: %v", err)
	}
}

// FuzzRead seals its input, so as to get past the checksum to the parser and the checker.
func FuzzRead(f *testing.F) {
	for _, piece := range samplePieces() {
		f.Add(bodyOf(encoded(f, piece)))
	}
	f.Add(packed(encoded(f, samplePieces()...)))
	m := model.New("charged")
	x, y := m.Continuous("x", 0, model.Inf), m.Binary("y")
	m.Add("demand", x.GE(3))
	m.Add("link", x.PlusTerm(-1e9, y).LE(0))
	m.Minimize(x.Times(2).PlusTerm(10, y).PlusConst(7))
	f.Fuzz(func(t *testing.T, body []byte) {
		_, _ = Decode(t.Context(), bytes.NewReader(body))
		pieces, err := Decode(t.Context(), bytes.NewReader(sealed(body)))
		if err != nil && !errors.Is(err, ErrFormat) {
			t.Fatal(err)
		}
		for _, piece := range pieces {
			v, err := certificate.Check(t.Context(), m, piece.Certificate)
			if err == nil && v.Assumed == 0 && (v.Bound > 23 || v.Objective < 23-1e-5 || v.Infeasible || v.Unbounded) {
				t.Fatalf("it proves %+v, and the optimum is 23", v)
			}
		}
	})
}
