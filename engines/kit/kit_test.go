package kit_test

import (
	"errors"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/engines/kit"
	"github.com/beetlelab/beetle/machine"
)

func declineAll(_ *kit.State, ep uint, a int32, fuel int) (uint, int32, int) { return ep, a, fuel }

func TestMisuse(t *testing.T) {
	m, err := machine.New(machine.Config{Memory: 1 << 16})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := kit.New(m, declineAll, nil); err == nil {
		t.Error("a missing loop was accepted")
	}
	engine, err := kit.New(m, declineAll, declineAll)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := kit.New(m, declineAll, declineAll); !errors.Is(err, engines.ErrInUse) {
		t.Errorf("a second engine: %v", err)
	}
	if err := engine.Close(); err != nil {
		t.Fatal(err)
	}
	if _, err := engine.Run(t.Context(), 1); !errors.Is(err, engines.ErrClosed) {
		t.Errorf("after Close: %v", err)
	}
}
