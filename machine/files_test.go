package machine_test

import (
	"os"
	"slices"
	"testing"

	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

const (
	open, closeFile, read, write, position, seek, flush, rename, remove = 4, 5, 6, 7, 8, 9, 10, 11, 12

	nameA, nameB, modeWrite, modeRead, text, buffer = 1000, 1010, 1020, 1030, 1040, 1101

	failed = ^uint32(0)
)

// library returns a function that calls a routine and checks the stack that it leaves.
func library(t *testing.T, files machine.FileSystem) (*machine.Machine, func(n uint32, args []uint32, want ...uint32)) {
	t.Chdir(t.TempDir())
	m := start(t, machine.Config{Files: files}, pack(isa.Lib, isa.Zero, isa.Halt))
	for addr, s := range map[uint32]string{nameA: "a", nameB: "b", modeWrite: "w+b", modeRead: "r", text: "hello"} {
		must(t, m.Write(addr, []byte(s)))
	}
	empty := m.SP
	return m, func(n uint32, args []uint32, want ...uint32) {
		t.Helper()
		m.SP = empty
		for _, x := range append(args, n) {
			must(t, m.Push(x))
		}
		must(t, m.Start(machine.Origin))
		if code := reason(t, m); code != 0 {
			must(t, m.Push(uint32(code)))
		}
		got := slices.Clone(m.Cells()[m.SP/4 : empty/4])
		if slices.Reverse(got); !slices.Equal(got, want) {
			t.Fatalf("routine %d on %d left %d, want %d", n, args, got, want)
		}
	}
}

func TestFileRoutines(t *testing.T) {
	m, call := library(t, machine.HostFiles())
	call(open, []uint32{nameA, modeRead}, 0, failed)
	call(open, []uint32{nameA, text}, 0, failed)
	call(open, []uint32{nameA, modeWrite}, 1, 0)
	call(write, []uint32{text, 5, 1}, 0)
	call(flush, []uint32{1}, 0)
	call(position, []uint32{1}, 5, 0, 0)
	call(seek, []uint32{7, 1, 1}, 0)
	call(position, []uint32{1}, 7, 1, 0)
	call(seek, []uint32{1, 0, 1}, 0)
	call(read, []uint32{buffer, 100, 1}, 4, 0)
	call(read, []uint32{buffer, 100, 1}, 0, 0)
	got := make([]byte, 4)
	if must(t, m.Read(buffer, got)); string(got) != "ello" {
		t.Errorf("read %q", got)
	}
	call(read, []uint32{buffer, failed, 1}, buffer, failed, 1, read, failed-8) // raises -9
	call(closeFile, []uint32{1}, 0)
	call(closeFile, []uint32{1}, failed)
	call(read, []uint32{buffer, 1, 1}, 0, failed)
	call(write, []uint32{buffer, 1, 0}, failed)
	call(rename, []uint32{nameA, nameB}, 0)
	if saved, _ := os.ReadFile("b"); string(saved) != "hello" {
		t.Errorf("the file holds %q", saved)
	}
	for fid := range uint32(256) {
		call(open, []uint32{nameB, modeRead}, fid+1, 0)
	}
	call(open, []uint32{nameB, modeRead}, 0, failed)
	must(t, m.Close())
	call(remove, []uint32{nameB}, 0)
	call(remove, []uint32{nameB}, failed)
}

func TestNoFilesUnlessGranted(t *testing.T) {
	_, call := library(t, nil)
	must(t, os.WriteFile("a", nil, 0o600))
	call(open, []uint32{nameA, modeRead}, 0, failed)
	call(open, []uint32{nameB, modeWrite}, 0, failed)
	call(rename, []uint32{nameA, nameB}, failed)
	call(remove, []uint32{nameA}, failed)
}
