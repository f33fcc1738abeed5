package native

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestALibraryThatIsCutShortIsAnError(t *testing.T) {
	if _, err := Open("libm.so.6"); err != nil {
		t.Skip(err)
	}
	mapped, _ := os.ReadFile("/proc/self/maps")
	whole, err := os.ReadFile(string(regexp.MustCompile(`/\S+/libm[.-]\S+`).Find(mapped)))
	if err != nil {
		t.Fatal(err)
	}
	for name, files := range map[string]map[string][]byte{
		"the library": {"libm.so.6": whole[:len(whole)/3]},
		"its header":  {"libm.so.6": whole[:100]},
		"one it uses": {"libm.so.6": whole, "libc.so.6": whole[:len(whole)/3]},
	} {
		folder := t.TempDir()
		for file, data := range files {
			if err := os.WriteFile(filepath.Join(folder, file), data, 0o600); err != nil {
				t.Fatal(err)
			}
		}
		if _, err := Open(filepath.Join(folder, "libm.so.6")); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestMuslIsNamedOnlyWhereItIsInUse(t *testing.T) {
	for mapped, want := range map[string]bool{"7f00 r-xp /lib/ld-musl-x86_64.so.1": true, "7f00 r-xp /usr/lib/libc.so.6": false} {
		if err := blameMusl(errors.New("symbol not found"), []byte(mapped)); strings.Contains(err.Error(), "need glibc") != want {
			t.Errorf("%s: got %v", mapped, err)
		}
	}
}
