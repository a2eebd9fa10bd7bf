package standalone

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/beetlelab/beetle/machine"
)

func TestProgramSurvivesBeingAttached(t *testing.T) {
	var fresh, saved, restored *machine.Machine
	for _, m := range []**machine.Machine{&fresh, &saved, &restored} {
		*m, _ = machine.New(machine.Config{Memory: 4100})
	}
	for _, addr := range []uint32{8, 252, 256, 4096} {
		saved.Cells()[addr/4] = addr - 8
	}
	saved.SP = 1000
	file, err := (&Program{Registers: saved.Registers, Changes: Difference(fresh, saved)}).Executable()
	if err != nil {
		t.Fatal(err)
	}
	p, err := read(bytes.NewReader(file), int64(len(file)))
	if err != nil || p.Restore(restored) != nil || !slices.Equal(restored.Cells(), saved.Cells()) || restored.SP != 1000 {
		t.Errorf("got %+v, %v", p, err)
	}

	// The payload, the top byte of its length, and its checksum.
	for _, fromEnd := range []int64{trailerSize + 9, trailerSize - 7, trailerSize - 8} {
		damaged := slices.Clone(file)
		damaged[int64(len(file))-fromEnd] ^= 1
		if _, err := read(bytes.NewReader(damaged), int64(len(file))); !errors.Is(err, errDamaged) {
			t.Errorf("%d bytes from the end: got %v", fromEnd, err)
		}
	}
	if p, err := Attached(); p != nil || err != nil {
		t.Errorf("the test has a program attached: %v, %v", p, err)
	}
}
