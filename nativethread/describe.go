package nativethread

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"runtime"
	"slices"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/internal/native/disasm"
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/internal/native/masm"
	"github.com/beetlelab/beetle/isa"
)

// A span is where a primitive lies in the code. Its NEXT is from next to end.
type span struct{ start, next, end int }

func listing(host *jit.Host, start, end int) []string {
	return disasm.Texts(runtime.GOARCH, host.Code(start, end), start)
}

func codeAt(offset int) string { return fmt.Sprintf("code+%#x", offset) }

func (t *threadedCode) Outline() layout.Thread {
	drop := t.spans.primitives[isa.Drop]
	next := listing(t.host, drop.next, drop.end)
	if shared := t.spans.shared; shared.end != 0 {
		next = slices.Concat(next, []string{fmt.Sprintf("at %#x:", shared.start)}, listing(t.host, shared.start, shared.end))
	}
	return layout.Thread{Holds: t.holds, Via: t.via, Next: next}
}

func (t *threadedCode) DescribeSlot(slot *layout.Slot, in codecache.Instr, end uint32) {
	bytes := t.thread[in.Pos:cmp.Or(int(end), len(t.thread))]
	w := t.follow(in.Pos)
	slot.Bytes, slot.Contents, slot.Loads = len(bytes), []string{w.values[0]}, w.loads
	if len(bytes) > t.width {
		for operand := range slices.Chunk(bytes[t.width:][:4*operandCount(in.Op)], 4) {
			slot.Contents = append(slot.Contents, fmt.Sprint("operand ", int32(binary.LittleEndian.Uint32(operand))))
		}
	}
	if len(w.places) > 1 {
		slot.Via = w.places[1]
	}
	slot.Code = w.name(w.target)
	for _, p := range t.spans.primitives {
		if p.end != 0 && t.host.CodeAddress()+uint64(p.start) == w.target {
			slot.Body = listing(t.host, p.start, p.end)
		}
	}
}

// A walker stands in for the assembler. It interprets the instructions of a technique's
// NEXT on the real thread and tables, and notes the loads.
type walker struct {
	masm.Assembler
	t                     *threadedCode
	registers             [4]uint64
	places, values, loads []string
	target                uint64
}

// threadBase stands for the address of the thread, which may move.
const threadBase = 1 << 62

func (t *threadedCode) follow(pos uint32) *walker {
	w := &walker{t: t}
	r := &registers{Frame: &jit.Frame{Assembler: w}, ip: 1, w: 2, base: 3}
	w.registers[r.ip], w.registers[r.base] = threadBase+uint64(pos), t.host.Context[slotBase]
	t.dispatch(r)
	return w
}

func (w *walker) name(x uint64) string {
	switch code, entry := x-w.t.host.CodeAddress(), (x-w.t.tableAddress())/8; {
	case x >= threadBase:
		return layout.Offset(uint32(x - threadBase))
	case code < preludeSize:
		return codeAt(int(code))
	case entry < 256:
		return fmt.Sprintf("%s %d", w.t.entry, entry)
	}
	return fmt.Sprint(x)
}

func (w *walker) address(m masm.Mem) uint64 {
	addr := w.registers[m.Base] + uint64(m.Disp)
	if m.Index != masm.NoReg {
		addr += w.registers[m.Index] << m.Shift
	}
	return addr
}

func (w *walker) Load(width masm.Width, d masm.Reg, m masm.Mem) {
	addr := w.address(m)
	var bytes [8]byte
	if addr >= threadBase {
		copy(bytes[:map[masm.Width]int{masm.U8: 1, masm.U16: 2, masm.Ptr: 8}[width]], w.t.thread[addr-threadBase:])
	} else {
		binary.LittleEndian.PutUint64(bytes[:], w.t.host.Context[slotTable:][(addr-w.t.tableAddress())/8])
	}
	w.registers[d] = binary.LittleEndian.Uint64(bytes[:])
	place, value := w.name(addr), w.name(w.registers[d])
	w.places, w.values, w.loads = append(w.places, place), append(w.values, value), append(w.loads, fmt.Sprintf("[%s] = %s", place, value))
}

func (w *walker) Op(op masm.Op, d, a masm.Reg, b masm.Arg) {
	if op != masm.Shl || !b.IsImm() {
		panic("walker: a NEXT uses an operation that is not modelled")
	}
	w.registers[d] = w.registers[a] << b.Imm
}

func (w *walker) Address(d masm.Reg, m masm.Mem) { w.registers[d] = w.address(m) }
func (w *walker) JumpReg(r masm.Reg)             { w.target = w.registers[r] }
func (w *walker) JumpMem(m masm.Mem)             { w.Load(masm.Ptr, 0, m); w.JumpReg(0) }

const rareCode = "; its size includes code for rare cases, not shown"

func (c *subroutineCode) Outline() layout.Thread {
	if c.inline {
		return layout.Thread{Holds: "the primitives' bodies, one after another" + rareCode, Next: []string{"none: each body runs into the next"}}
	}
	drop := c.primitives[isa.Drop]
	return layout.Thread{
		Holds: "a machine call of each primitive" + rareCode,
		Next:  append(listing(c.host, drop.next, drop.end), "and then the thread's next call"),
	}
}

// DescribeSlot leaves out the side exits, which follow each trace.
func (c *subroutineCode) DescribeSlot(slot *layout.Slot, in codecache.Instr, end uint32) {
	trace, _ := slices.BinarySearch(c.traceEnds, int(in.Pos)+1)
	stop := cmp.Or(int(end), c.end)
	if trace < len(c.traceEnds) {
		stop = min(stop, c.traceEnds[trace])
	}
	slot.Where, slot.Bytes, slot.Contents = codeAt(int(in.Pos)), stop-int(in.Pos), listing(c.host, int(in.Pos), stop)
	if in.Op != codecache.Leave && c.calls(in.Op) {
		p := c.primitives[in.Op]
		slot.Code, slot.Body = codeAt(p.start), listing(c.host, p.start, p.end)
		if runtime.GOARCH == "amd64" { // arm64 keeps it in a register
			slot.Loads = []string{"none to call it; its ret loads " + codeAt(stop) + " from the machine's stack"}
		}
	}
}
