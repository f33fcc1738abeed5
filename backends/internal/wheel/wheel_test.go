package wheel

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/pem"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const wheelName = "solver-1-py3-none-any.whl"

// newSolver pins a made-up wheel, and hides Python and the user's own settings.
func newSolver(t *testing.T) (Library, []byte) {
	var wheel bytes.Buffer
	archive := zip.NewWriter(&wheel)
	for _, name := range []string{"solver/lib/libsolver.so", "solver/__init__.py"} {
		w, _ := archive.Create(name)
		fmt.Fprint(w, "whole")
	}
	archive.Close()
	pins["solver==1"] = map[string]pin{platform: {wheelName, fmt.Sprintf("%x", sha256.Sum256(wheel.Bytes()))}}
	t.Cleanup(func() { delete(pins, "solver==1") })
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "PIP_") || strings.HasPrefix(name, "UV_") {
			t.Setenv(name, "")
		}
	}
	t.Setenv("PIP_CONFIG_FILE", os.DevNull)
	t.Setenv("NETRC", os.DevNull)
	t.Setenv("PATH", "")
	return Library{
		Name: "Solver", Version: "1", Variable: "MILP_SOLVER_LIB", Requirement: "solver==1",
		Wanted: regexp.MustCompile(`\.so$`), Patterns: []string{"libsolver.so"},
		Open: func(path string) error {
			if text, _ := os.ReadFile(path); string(text) != "whole" {
				return errors.New("cut short")
			}
			return nil
		},
	}, wheel.Bytes()
}

// index serves a wheel to the user ann.
func index(wheel []byte) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch user, password, _ := r.BasicAuth(); {
		case user != "ann" || password != "secret":
			w.WriteHeader(http.StatusUnauthorized)
		case r.URL.Path == "/simple/solver/":
			fmt.Fprintf(w, `<a href="other.whl">other</a> <a href="../../files/%s#sha256=0">it</a>`, wheelName)
		case r.URL.Path == "/files/"+wheelName:
			_, _ = w.Write(wheel)
		default:
			http.NotFound(w, r)
		}
	})
}

func asAnn(address string) string { return strings.Replace(address, "://", "://ann:secret@", 1) }

func write(t *testing.T, name string, data []byte) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestInstallFromAnIndexMendsALibraryThatIsCutShort(t *testing.T) {
	solver, wheel := newSolver(t)
	server := httptest.NewServer(index(wheel))
	defer server.Close()
	t.Setenv("PIP_INDEX_URL", server.URL+"/empty")
	t.Setenv("PIP_EXTRA_INDEX_URL", asAnn(server.URL)+"/simple")
	folder := filepath.Dir(write(t, "libsolver.so", []byte("who")))
	var done, total int64
	path, err := solver.Install(t.Context(), Options{Folder: folder, OnProgress: func(d, n int64) { done, total = d, n }})
	files, _ := os.ReadDir(folder)
	if err != nil || solver.Open(path) != nil || len(files) != 1 || done != int64(len(wheel)) || total != done {
		t.Errorf("got %v, %v after %d of %d bytes", files, err, done, total)
	}
}

func TestInstallWithAPrivateCertificateAndNetrc(t *testing.T) {
	solver, wheel := newSolver(t)
	server := httptest.NewTLSServer(index(wheel))
	defer server.Close()
	t.Setenv("PIP_INDEX_URL", server.URL+"/simple/")
	t.Setenv("NETRC", write(t, "netrc", []byte("machine other login bob password no\nmachine 127.0.0.1 login ann password secret\n")))
	if _, err := solver.Install(t.Context(), Options{Folder: t.TempDir()}); err == nil || !strings.Contains(err.Error(), "certificate") {
		t.Errorf("with an unknown certificate: got %v", err)
	}
	t.Setenv("PIP_CERT", write(t, "ca.pem", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})))
	if _, err := solver.Install(t.Context(), Options{Folder: t.TempDir()}); err != nil {
		t.Error(err)
	}
}

func TestAnotherFileIsRefusedAndNoPasswordIsShown(t *testing.T) {
	solver, wheel := newSolver(t)
	server := httptest.NewServer(index(append(wheel, 0)))
	defer server.Close()
	t.Setenv("PIP_INDEX_URL", asAnn(server.URL)+"/simple")
	folder := t.TempDir()
	for _, from := range []string{"", write(t, wheelName, wheel[1:])} {
		_, err := solver.Install(t.Context(), Options{Folder: folder, From: from})
		if text := fmt.Sprint(err); !strings.Contains(text, "SHA-256") || !strings.Contains(text, solver.Variable) || strings.Contains(text, "secret") {
			t.Errorf("got %v", err)
		}
	}
	if files, _ := os.ReadDir(folder); len(files) > 0 {
		t.Errorf("it wrote %v", files)
	}
}

func TestInstallWithNoNetwork(t *testing.T) {
	solver, wheel := newSolver(t)
	path := write(t, wheelName, wheel)
	t.Setenv("PIP_NO_INDEX", "true")
	if _, err := solver.Install(t.Context(), Options{Folder: filepath.Join(t.TempDir(), "[a]"), From: path}); err != nil {
		t.Error(err)
	}
	t.Setenv("PIP_FIND_LINKS", filepath.Dir(path))
	if _, err := solver.Install(t.Context(), Options{Folder: t.TempDir()}); err != nil {
		t.Error(err)
	}
}

func TestLaterSettingsOverrideEarlierOnes(t *testing.T) {
	newSolver(t)
	const config = "[download]\nindex_url: b\n[global]\n; a comment\nindex-url = a\nno-index = no\nfind-links = l\nextra-index-url =\n  x\n  y/\n[install]\nindex-url = c\n"
	t.Setenv("PIP_CONFIG_FILE", write(t, "pip.conf", []byte(config)))
	if got := userSettings().pages("p"); !slices.Equal(got, []string{"l", "b/p/", "x/p/", "y/p/"}) {
		t.Errorf("from the file: got %q", got)
	}
	t.Setenv("PIP_INDEX_URL", "e")
	if got := userSettings().pages("p"); got[1] != "e/p/" {
		t.Errorf("from the environment: got %q", got)
	}
}
