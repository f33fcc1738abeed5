package textin_test

import (
	"testing"

	"github.com/milp/milp/internal/textin"
)

func TestOnlyFormulasGainAnApostrophe(t *testing.T) {
	for cell, want := range map[string]string{"-5": "-5", "+2.5": "+2.5", "007": "007", "": "", "-5+A1": "'-5+A1", "=1": "'=1", "@x": "'@x", "-": "'-"} {
		if got := textin.Inert(cell); got != want {
			t.Errorf("%q became %q", cell, got)
		}
	}
}
