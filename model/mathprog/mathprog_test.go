package mathprog_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model/mathprog"
	"github.com/milp/milp/model/modelfile"
)

const source = `set S; param gain{S};
var take{S} >= 0, <= 4, integer; var on binary; var slack <= 3;
maximize total: sum{s in S} gain[s] * take[s] + slack + 7;
minimize other: slack;
s.t. load: 1 <= sum{s in S} take[s] <= 6;
s.t. link: slack = on;
data; set S := "a b"; param gain := "a b" 2;
end;
`

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheSenseTheConstantAndTheNamesAreKept(t *testing.T) {
	testenv.Program(t, "glpsol")
	const want = `maximize 2 take['a b'] + slack + 7
subject to
  load: 1 <= take['a b'] <= 6
  link: -on + slack = 0
where
  0 <= take['a b'] <= 4, integer
  on binary
  slack <= 3
`
	m, warnings, err := modelfile.Read(t.Context(), write(t, "plan.mod", "\ufeff"+source))
	if err != nil || m.String() != want || m.Name() != "plan" || len(warnings) != 1 || !strings.Contains(warnings[0], "other is left out") {
		t.Errorf("got %v, %v and\n%v", err, warnings, m)
	}
}

func TestADataFileReplacesTheModelsOwnData(t *testing.T) {
	testenv.Program(t, "glpsol")
	data := write(t, "week.dat", "set S := p q; param gain := p 1 q 5;\nend;\n")
	linear := strings.NewReplacer(", integer", "", "on binary", "on >= 0").Replace(source)
	m, err := mathprog.Read(t.Context(), strings.NewReader(linear), mathprog.ReadOptions{File: "plan.mod", Data: []string{data}})
	if err != nil || !strings.HasPrefix(m.String(), "maximize take[p] + 5 take[q]") || !strings.Contains(m.String(), "take[q] <= 4\n  on >= 0\n") {
		t.Errorf("got %v and\n%v", err, m)
	}
}

func TestErrorsNameTheUsersFiles(t *testing.T) {
	testenv.Program(t, "glpsol")
	data := write(t, "week.dat", "set S := p;\nparam gian := p 1;\n")
	_, err := mathprog.Read(t.Context(), strings.NewReader(source), mathprog.ReadOptions{File: "plan.mod", Data: []string{data}})
	if err == nil || !strings.HasPrefix(err.Error(), data+":2: gian not a parameter") {
		t.Errorf("bad data: got %v", err)
	}
	_, err = mathprog.Read(t.Context(), strings.NewReader("var x;\nminimize z: y;\n"), mathprog.ReadOptions{File: "plan.mod"})
	if err == nil || !strings.HasPrefix(err.Error(), "plan.mod:2: y not defined") {
		t.Errorf("a bad model: got %v", err)
	}
}

func TestWithoutGlpsolTheErrorSaysWhatToInstall(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := mathprog.Read(t.Context(), strings.NewReader(source), mathprog.ReadOptions{File: "plan.mod"})
	if !errors.Is(err, exec.ErrNotFound) || !strings.Contains(err.Error(), "glpk-utils") {
		t.Errorf("got %v", err)
	}
}
