package formulations_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/certificate/certfile"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

var sizes = []int{4, 7, 9, 40}

// packs asks for the least multiple of one of the sizes that reaches the instance. With
// the sign -1 it maximises that multiple's negative. Each size is a piece.
func packs(sign float64) *formulations.Problem[int, float64] {
	build := func(need int, sizes ...int) *formulations.Program[float64] {
		m := model.New("packs")
		var counts []model.Var
		for k := range sizes {
			counts = append(counts, m.NewVar("count", model.Integer, 0, 100, k))
		}
		m.AddSOS(model.SOS{Name: "one size", Type: 1, Vars: counts})
		total := model.Dot(sizes, counts)
		m.Add("need", total.GE(float64(need)))
		m.Minimize(total.Times(0.5))
		if sign < 0 {
			m.Maximize(total.Times(-0.5))
		}
		return &formulations.Program[float64]{Model: m, Scale: 2, Decode: func(p model.Point) (float64, error) { return p.Value(total), nil }}
	}
	f := formulations.Formulation[int, float64]{
		Name: "sizes",
		Build: func(_ context.Context, need int) (*formulations.Program[float64], error) {
			return build(need, sizes...), nil
		},
		Pieces: func(_ context.Context, _ int, cutoff float64) (names []string, _ error) {
			for _, size := range sizes {
				if float64(size) < sign*cutoff {
					names = append(names, strconv.Itoa(size))
				}
			}
			return names, nil
		},
		BuildPiece: func(_ context.Context, need int, piece formulations.Piece) (*formulations.Program[float64], error) {
			size, err := strconv.Atoi(piece.Name)
			program := build(need, size)
			if !math.IsInf(piece.Cutoff, 0) {
				program.Model.Add("cutoff", program.Model.Var(0).Times(float64(size)).LE(sign*piece.Cutoff))
			}
			program.Piece = &piece
			return program, err
		},
	}
	f.Search = func(ctx context.Context, need int, r *run) error {
		least := math.Inf(1)
		for _, size := range sizes {
			if float64(size) >= sign*r.Cutoff() {
				least = min(least, float64(size))
				continue
			}
			program, _ := f.BuildPiece(ctx, need, formulations.Piece{Name: strconv.Itoa(size), Cutoff: r.Cutoff()})
			var last float64
			if err := r.SolveProgram(ctx, program, func(bound float64) { last = sign * bound }); err != nil {
				return err
			}
			least = min(least, last)
		}
		r.Prove(sign * least)
		return nil
	}
	return &formulations.Problem[int, float64]{
		Name: "packs",
		Goal: func(int) (formulations.Goal, error) { return formulations.Goal{Maximize: sign < 0}, nil },
		Evaluate: func(need int, total float64) (float64, error) {
			divides := func(size int) bool { return math.Mod(total, float64(size)) == 0 }
			if total < float64(need) || !slices.ContainsFunc(sizes, divides) {
				return 0, errors.New("no such total")
			}
			return sign * total, nil
		},
		Formulations: []formulations.Formulation[int, float64]{f},
		Methods:      []formulations.Method[int, float64]{{Name: "auto"}, {Name: "guess"}},
	}
}

func certified(t *testing.T, p *formulations.Problem[int, float64], need int) *formulations.Result[float64] {
	t.Helper()
	r, err := p.Solve(t.Context(), need, formulations.Options{Solver: testenv.HiGHS(t), KeepCertificate: true})
	if err != nil || r.Certificate == nil || r.Proof != backends.ProofCertificate {
		t.Fatalf("got %+v, %v", r, err)
	}
	return r
}

func TestACertificateProvesWhatTheSolveFound(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		whole, started := packs(sign), packs(sign)
		whole.Formulations[0].Pieces, whole.Formulations[0].BuildPiece = nil, nil
		started.Start = func(_ context.Context, _ int, r *run) error {
			r.Offer(14)
			r.Prove(sign * 14) // must not end the run before there is a certificate
			return nil
		}
		for _, c := range []struct {
			p      *formulations.Problem[int, float64]
			pieces int
		}{{packs(sign), 3}, {started, 3}, {whole, 1}} {
			pieces := certified(t, c.p, 13).Certificate
			r, err := c.p.Verify(t.Context(), 13, pieces)
			if err != nil || r.Status != backends.Optimal || *r.Objective != sign*14 || *r.Solution != 14 || len(pieces) != c.pieces {
				t.Errorf("sign %v, %d pieces: got %+v, %v", sign, len(pieces), r, err)
			}
		}
		r, err := packs(sign).Verify(t.Context(), 5000, certified(t, packs(sign), 5000).Certificate)
		if err != nil || r.Status != backends.Infeasible {
			t.Errorf("sign %v: got %+v, %v", sign, r, err)
		}
	}
}

func TestForgedCertificatesAreRefused(t *testing.T) {
	p := packs(1)
	honest := certified(t, p, 13).Certificate
	relabelled := func(k int, from, to string) []certfile.Piece {
		pieces := slices.Clone(honest)
		pieces[k].Label = strings.Replace(pieces[k].Label, from, to, 1)
		return pieces
	}
	withCut := slices.Clone(honest)
	withCut[1].Certificate = &certificate.Certificate{
		Cuts: []certificate.Row{{Lower: 1, Upper: 1}}, Cutoff: model.Inf,
		Tree: &certificate.Node{Steps: []certificate.Step{{{Row: 2, Value: 1}}}},
	}
	noTree := slices.Clone(honest)
	noTree[2].Certificate = &certificate.Certificate{}
	for reason, pieces := range map[string][]certfile.Piece{
		"it is empty":           nil,
		`lacks the piece "9"`:   honest[:2],
		`lacks the piece "40"`:  relabelled(0, `"bound"`, `"unknown"`),
		"piece 3 of 3":          relabelled(2, `"9"`, `"7"`),
		`for the problem "bags`: relabelled(0, "packs", "bags"),
		`has no piece "nine"`:   relabelled(2, `"9"`, `"nine"`),
		"no formulation":        relabelled(0, "sizes", "other"),
		"no problem writes":     relabelled(1, "{", "["),
		"none of this instance": relabelled(0, "{", `{"solution":13,`),
		"cannot be read":        relabelled(0, "{", `{"solution":"13",`),
		"the gap -1":            relabelled(0, "{", `{"gap":-1,`),
		"no separator":          withCut,
		"proves no bound":       noTree,
	} {
		r, err := p.Verify(t.Context(), 13, pieces)
		if !errors.Is(err, certificate.ErrInvalid) || !strings.Contains(err.Error(), reason) {
			t.Errorf("want %q, got %+v, %v", reason, r, err)
		}
	}
	if _, err := p.Verify(t.Context(), 12, honest); !errors.Is(err, certificate.ErrInvalid) {
		t.Errorf("another instance: %v", err)
	}
}

func TestAPieceProvesNoMoreThanItsCutoff(t *testing.T) {
	p := packs(1)
	pieces := certified(t, p, 13).Certificate
	program, _ := p.Formulations[0].BuildPiece(t.Context(), 13, formulations.Piece{Name: "9", Cutoff: 10})
	res, err := backends.Solve(t.Context(), testenv.HiGHS(t), program.Model, backends.Certify())
	if err != nil {
		t.Fatal(err)
	}
	pieces[2] = certfile.NewPiece(`{"piece":"9","cutoff":10}`, program.Model, res.Certificate())
	r, err := p.Verify(t.Context(), 13, pieces)
	if err != nil || r.Status != backends.Feasible || *r.Bound != 10 || r.Proof != "" {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestACertificateNeedsAFormulationAndTheProver(t *testing.T) {
	for _, o := range []formulations.Options{
		{KeepCertificate: true, Checking: backends.CheckNever},
		{Checking: backends.CheckToCertificate, Method: "guess"},
	} {
		if _, err := packs(1).Resolve(o); !errors.Is(err, formulations.ErrUsage) {
			t.Errorf("%+v: got %v", o, err)
		}
	}
	o, err := packs(1).Resolve(formulations.Options{KeepCertificate: true})
	if err != nil || o.Method != formulations.MethodMILP || o.Checking != backends.CheckToCertificate {
		t.Errorf("got %+v, %v", o, err)
	}
}
