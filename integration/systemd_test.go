//go:build integration

package integration

import (
	"os/exec"
	"testing"

	"dilton/internal/testenv"
)

func TestSystemdAcceptsTheUnit(t *testing.T) {
	analyze := testenv.Program(t, "systemd-analyze")
	const unit = "../configs/dilton.service"
	// An unknown key is only a warning, so any output is a fault.
	if out, err := exec.CommandContext(t.Context(), analyze, "verify", unit).CombinedOutput(); err != nil || len(out) > 0 {
		t.Errorf("verify: %v\n%s", err, out)
	}
	if out, err := exec.CommandContext(t.Context(), analyze, "security", "--offline=true", "--threshold=20", unit).CombinedOutput(); err != nil {
		t.Errorf("the unit's exposure is above 2.0 of 10: %v\n%s", err, out)
	}
}
