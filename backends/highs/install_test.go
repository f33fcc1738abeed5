package highs_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/milp/milp/backends/highs"
)

func TestEveryInstallerHeedsPipsSettings(t *testing.T) {
	empty := t.TempDir()
	t.Setenv("XDG_DATA_HOME", empty)
	t.Setenv("PIP_CONFIG_FILE", os.DevNull)
	t.Setenv("PIP_NO_INDEX", "1")
	t.Setenv("PIP_FIND_LINKS", empty)
	_, forUser := highs.Install(t.Context())
	_, inFolder := highs.InstallIn(t.Context(), empty)
	_, fromFile := highs.InstallWith(t.Context(), highs.InstallOptions{From: filepath.Join(empty, "missing.whl")})
	for _, err := range []error{forUser, inFolder, fromFile} {
		if err == nil || !strings.Contains(err.Error(), empty) || !strings.Contains(err.Error(), "MILP_HIGHS_LIB") {
			t.Errorf("got %v", err)
		}
	}
}
