package standalone

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/beetlelab/beetle/cmd/beetle/internal/standalone/saved"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/machine"
)

// RecordMachine makes p start as m stands, with a fetch from EP.
func RecordMachine(p *saved.Program, m *machine.Machine) error {
	fresh, err := machine.New(machine.Config{Memory: m.Size()})
	if err != nil {
		return err
	}
	p.Registers, p.Changes = m.Registers, saved.Difference(fresh, m)
	return nil
}

// RecordForth makes p run main in a Forth as system stands. It closes system's files.
func RecordForth(ctx context.Context, p *saved.Program, system *forth.System, main uint32) error {
	if _, err := system.Execute(ctx, forthmap.XTCloseFiles); err != nil {
		return err
	}
	m := system.Machine()
	fresh, err := forth.New(machine.Config{Memory: m.Size()}, engines.Reference().New)
	if err != nil {
		return err
	}
	p.Main, p.Registers, p.Changes = main, m.Registers, saved.Difference(fresh.Machine(), m)
	return fresh.Close()
}

// Object returns an object module that runs main. It spoils system for other use.
func Object(ctx context.Context, system *forth.System, main uint32, bigEndian bool) ([]byte, error) {
	if depth := system.Depth(); depth != 0 {
		return nil, fmt.Errorf("an object module cannot hold the stack, and loading left it %d deep", depth)
	}
	if depth := floatDepth(system.Machine()); depth != 0 {
		return nil, fmt.Errorf("an object module cannot hold the floating-point stack, and loading left it %d deep", depth)
	}
	if err := system.Push(int32(main)); err != nil {
		return nil, err
	}
	if _, err := system.Execute(ctx, forthmap.XTPrepareModule); err != nil {
		return nil, err
	}
	m := system.Machine()
	heapSize, heap, end := forthmap.Cell(m, m.SP), forthmap.Cell(m, m.SP+4), forthmap.Cell(m, m.SP+8)
	if end < machine.Origin || end > heap || uint64(heap)+uint64(heapSize) > uint64(m.Size()) {
		return nil, fmt.Errorf("the program has damaged the dictionary, which ends at %#x", end)
	}
	var file bytes.Buffer
	err := machine.WriteObject(&file, slices.Concat(m.Cells()[machine.Origin/4:end/4], m.Cells()[heap/4:][:heapSize/4]), bigEndian)
	return file.Bytes(), err
}

func floatDepth(m *machine.Machine) int32 {
	return int32(forthmap.Cell(m, forthmap.AddrFloatStack+4)-forthmap.Cell(m, forthmap.AddrFloatStack)) / 8
}
