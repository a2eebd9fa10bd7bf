package bootstrap

import (
	"encoding/binary"

	"github.com/beetlelab/beetle/isa"
)

// A target is the memory that the cross-compiler fills, from address 0.
type target struct {
	memory []byte
	cell   uint32 // the instruction cell being filled
	free   uint32 // its unused bytes
}

func (t *target) here() uint32           { return uint32(len(t.memory)) }
func (t *target) comma(x uint32)         { t.memory = binary.LittleEndian.AppendUint32(t.memory, x) }
func (t *target) store(addr, x uint32)   { binary.LittleEndian.PutUint32(t.memory[addr:], x) }
func (t *target) allot(size uint32)      { t.memory = append(t.memory, make([]byte, size)...) }
func (t *target) align()                 { t.allot(-t.here() & 3) }
func (t *target) resolve(operand uint32) { t.store(operand, t.label()) }

// label ends the instruction cell, so that code can jump to what follows.
func (t *target) label() uint32 {
	t.free = 0
	return t.here()
}

func (t *target) open() {
	if t.free == 0 {
		t.cell, t.free = t.here(), 4
		t.comma(0)
	}
}

func (t *target) op(op isa.Opcode) {
	t.open()
	t.memory[t.cell+4-t.free] = byte(op)
	t.free--
	switch op {
	case isa.Exit, isa.Execute, isa.FetchExecute, isa.Branch, isa.Call:
		t.label()
	}
}

// long compiles a long form and returns the address of its operand.
func (t *target) long(op isa.Opcode, x uint32) uint32 {
	t.op(op)
	t.comma(x)
	return t.here() - 4
}

// shortest compiles op's immediate form with operand n if that fits in the open
// cell, and otherwise the long form with operand x.
func (t *target) shortest(op isa.Opcode, n int32, x uint32) {
	bits := 8 * (t.free - 1)
	if bits == 0 || n<<(32-bits)>>(32-bits) != n {
		t.long(op, x)
		return
	}
	t.op(op + 1)
	t.store(t.cell, binary.LittleEndian.Uint32(t.memory[t.cell:])|uint32(n)<<(32-bits))
	t.label()
}

func (t *target) literal(x uint32) {
	t.open()
	t.shortest(isa.Literal, int32(x), x)
}

func (t *target) jump(op isa.Opcode, to uint32) {
	t.open()
	t.shortest(op, int32(to-t.here())/4, to)
}
