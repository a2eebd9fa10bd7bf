package nativecompile

import (
	"errors"
	"slices"
	"testing"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/native/execmem"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

func TestCodeIsCapped(t *testing.T) {
	if err := execmem.Available(); err != nil {
		t.Skip(err)
	}
	const cells, limit = 2000, 700
	m, err := machine.New(machine.Config{Memory: 1 << 16})
	if err != nil {
		t.Fatal(err)
	}
	fast, err := newTiers(m, Options{Eager: true})
	program := append(slices.Repeat([]uint32{0x01010101 * uint32(isa.OnePlus)}, cells), uint32(isa.Halt))
	if err = errors.Join(err, m.StoreCells(machine.Origin, program), m.Start(machine.Origin)); err != nil {
		t.Fatal(err)
	}
	fast.code.limit = limit
	engine := core.NewRunner(m, fast)
	defer engine.Close()
	result, err := engine.Run(t.Context(), machine.Unlimited)
	if footprint := fast.Footprint(); err != nil || result.Reason != 4*cells || footprint.Flushes == 0 || footprint.Bytes > limit {
		t.Errorf("got %+v, %+v, %v", result, footprint, err)
	}
}
