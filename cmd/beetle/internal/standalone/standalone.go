// Package standalone saves a loaded program so that it runs by itself: as an
// executable, or as a plain object module.
//
// An executable is a copy of the running program, followed by a payload, the
// payload's length and checksum, and a mark. Only that same program reads the
// payload, so its format is free to change.
package standalone

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"slices"

	"github.com/beetlelab/beetle/machine"
)

// A Program is a machine as it stood when it was saved.
type Program struct {
	Engine    string
	Memory    uint32
	Unchecked bool
	Registers machine.Registers
	// Main is the word to run in a Forth system. If it is 0 there is no Forth, and the machine starts at EP.
	Main uint32
	// Changes lead from a new machine, or a new Forth, to the saved one.
	Changes []Run
	// Library is a library file, and Unlinked the standard routines that are left out.
	Library  []byte
	Unlinked []uint32
}

// A Run is consecutive bytes of memory.
type Run struct {
	Addr  uint32
	Bytes []byte
}

// Difference returns the runs that turn one machine's memory into the other's.
func Difference(from, to *machine.Machine) (runs []Run) {
	const block = 64
	before, after := from.Cells(), to.Cells()
	for start := 0; start < len(after); start += block {
		end := min(start+block, len(after))
		if slices.Equal(before[start:end], after[start:end]) {
			continue
		}
		if n := len(runs); n == 0 || int(runs[n-1].Addr)+len(runs[n-1].Bytes) != 4*start {
			runs = append(runs, Run{Addr: uint32(4 * start)})
		}
		run := &runs[len(runs)-1]
		for _, cell := range after[start:end] {
			run.Bytes = binary.LittleEndian.AppendUint32(run.Bytes, cell)
		}
	}
	return runs
}

// Restore makes a new machine into the saved one.
func (p *Program) Restore(m *machine.Machine) error {
	for _, run := range p.Changes {
		if err := m.Write(run.Addr, run.Bytes); err != nil {
			return err
		}
	}
	for _, n := range p.Unlinked {
		m.SetLibrary(n, nil)
	}
	m.Registers = p.Registers
	return nil
}

const (
	mark        = "\x00BEETLE program\x00"
	trailerSize = int64(8 + 4 + len(mark))
)

// Executable returns the running executable with p attached.
func (p *Program) Executable() ([]byte, error) {
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	file, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	payload, err := json.Marshal(p)
	if err != nil {
		return nil, err
	}
	file = binary.LittleEndian.AppendUint64(append(file, payload...), uint64(len(payload)))
	return append(binary.LittleEndian.AppendUint32(file, crc32.ChecksumIEEE(payload)), mark...), nil
}

// Attached returns the program attached to the running executable, or nil if there is none.
func Attached() (*Program, error) {
	// A beetle that cannot read itself is still of use.
	path, _ := os.Executable()
	if file, err := os.Open(path); err == nil {
		defer file.Close()
		if info, err := file.Stat(); err == nil {
			return read(file, info.Size())
		}
	}
	return nil, nil
}

var errDamaged = errors.New("the program attached to this executable is damaged")

func read(file io.ReaderAt, size int64) (*Program, error) {
	trailer := make([]byte, trailerSize)
	if n, _ := file.ReadAt(trailer, size-trailerSize); !bytes.HasSuffix(trailer[:n], []byte(mark)) {
		return nil, nil
	}
	length := binary.LittleEndian.Uint64(trailer)
	if length > uint64(size-trailerSize) {
		return nil, errDamaged
	}
	payload := make([]byte, length)
	if _, err := file.ReadAt(payload, size-trailerSize-int64(length)); err != nil {
		return nil, fmt.Errorf("reading the attached program: %w", err)
	}
	var p Program
	if crc32.ChecksumIEEE(payload) != binary.LittleEndian.Uint32(trailer[8:]) || json.Unmarshal(payload, &p) != nil {
		return nil, errDamaged
	}
	return &p, nil
}
