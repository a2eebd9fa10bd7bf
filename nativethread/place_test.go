package nativethread

import (
	"errors"
	"testing"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

func TestPlaceMovesPrimitivesAndThread(t *testing.T) {
	if err := Available(); err != nil {
		t.Skip(err)
	}
	for variant, d := range designs {
		newThread := newThreadedCode
		if d.technique == nil {
			newThread = newSubroutineCode
		}
		m, err := machine.New(machine.Config{Memory: 4096})
		if err != nil {
			t.Fatal(err)
		}
		thread, err := newThread(m, new(core.State), d)
		if err != nil {
			t.Fatal(err)
		}
		type where struct{ dup, drop, first int }
		place := func(seed uint64) (at where) {
			var primitives []span
			switch thread := thread.(type) {
			case *threadedCode:
				err, primitives = errors.Join(err, thread.Place(seed)), thread.spans.primitives[:]
			case *subroutineCode:
				err, primitives = errors.Join(err, thread.Place(seed)), thread.primitives[:]
			}
			for op, p := range primitives {
				lines, fewest := (p.end+63)/64-p.start/64, (p.end-p.start+63)/64
				if p.start%paragraph != 0 || p.end > preludeSize || lines > fewest && isa.Opcode(op) != codecache.Leave {
					t.Errorf("%s, seed %d: primitive %d lies at %v", variant, seed, op, p)
				}
			}
			trace := []codecache.Instr{{Op: isa.Dup}}
			thread.Append(trace)
			return where{primitives[isa.Dup].start, primitives[isa.Drop].start, int(trace[0].Pos)}
		}
		orders, lineOffsets, starts := map[bool]bool{}, map[int]bool{}, map[int]bool{}
		for seed := range uint64(24) {
			at := place(seed)
			orders[at.dup < at.drop], lineOffsets[at.dup%64], starts[at.first] = true, true, true
		}
		if len(starts) < 20 || !d.inline && (len(orders) != 2 || len(lineOffsets) < 2) {
			t.Errorf("%s: %d starts, orders %v, offsets in a cache line %v", variant, len(starts), orders, lineOffsets)
		}
		if first, again := place(1), place(1); first != again {
			t.Errorf("%s: one seed gave %v and %v", variant, first, again)
		}
		if err = errors.Join(err, thread.Close()); err != nil {
			t.Error(variant, err)
		}
	}
}
