package standalone

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/beetlelab/beetle/cmd/beetle/internal/standalone/saved"
	"github.com/beetlelab/beetle/machine"
)

func TestProgramSurvivesBeingAttached(t *testing.T) {
	var fresh, changed, restored *machine.Machine
	for _, m := range []**machine.Machine{&fresh, &changed, &restored} {
		*m, _ = machine.New(machine.Config{Memory: 4100})
	}
	for _, addr := range []uint32{8, 252, 256, 4096} {
		changed.Cells()[addr/4] = addr - 8
	}
	changed.Registers = machine.Registers{EP: 16, A: 2, SP: 1000, RP: 2000}
	want := &saved.Program{
		Engine: "token", Memory: 4100, Unchecked: true, Main: 20, Library: []byte(mark), Unlinked: []uint32{3, 5},
		Registers: changed.Registers, Changes: saved.Difference(fresh, changed),
	}
	file, err := attach([]byte("code"+stamp+mark), want)
	if err != nil {
		t.Fatal(err)
	}
	// The mark falls on each side of the edge of a window, and across it.
	for extra := range 4200 {
		longer := slices.Concat(file, make([]byte, extra), []byte(mark)[:extra%2*len(mark)])
		if p, err := read(bytes.NewReader(longer), int64(len(longer))); err != nil || !reflect.DeepEqual(p, want) {
			t.Fatalf("with %d bytes appended: got %+v, %v", extra, p, err)
		}
	}
	if want.Restore(restored) != nil || !slices.Equal(restored.Cells(), changed.Cells()) || restored.Registers != changed.Registers {
		t.Error("the machine was not restored")
	}
	for i := len("code" + stamp + mark); i < len(file); i++ {
		damaged := slices.Clone(file)
		damaged[i] ^= 1
		for _, bad := range [][]byte{damaged, file[:i]} {
			if _, err := read(bytes.NewReader(bad), int64(len(bad))); !errors.Is(err, saved.ErrDamaged) {
				t.Fatalf("damaged or cut at %d: got %v", i, err)
			}
		}
	}
}

func TestStampingRenewsThePagesHash(t *testing.T) {
	file := make([]byte, 3*4096)
	page := file[4096:][:4096]
	copy(page[100:], stamp)
	before := sha256.Sum256(page)
	copy(file[9000:], before[:])
	setByte(file, 4200, '1')
	if after := sha256.Sum256(page); after == before || !bytes.HasPrefix(file[9000:], after[:]) {
		t.Error("the hash is not that of the changed page")
	}
}

func TestAnotherForthIsNoticed(t *testing.T) {
	image, err := os.ReadFile("../../../../forth/forth.obj")
	if err != nil || !isOurForth(t.Context(), image) {
		t.Fatalf("our own image is refused: %v", err)
	}
	if image[len(image)-9] ^= 1; isOurForth(t.Context(), image) {
		t.Error("a changed image is accepted")
	}
}
