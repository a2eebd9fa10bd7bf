package masm

import "encoding/binary"

// The files for a target have no build constraint, so that every host tests both.

type amd64 struct{ buffer }

const (
	rax Reg = iota
	rcx
	rdx
	rbx
	rsp
	rbp
	rsi
	rdi
)

func (*amd64) Registers() []Reg {
	return []Reg{rbx, rbp, rsi, rdi, 8, 9, 10, 11, 12, 13, 14, 15, rdx, rcx}
}
func (*amd64) Temp() Reg { return rax }

// An opcode is one byte, or 0Fh and one, together with the prefix that it needs.
type opcode uint32

const (
	escape  opcode = 0x0F00
	wide    opcode = 1 << 16 // 64-bit operands
	lowByte opcode = 1 << 17 // registers 4 to 7 mean their low bytes, not AH to BH
)

var amd64Conditions = [...]opcode{EQ: 0x4, NE: 0x5, LT: 0xC, GE: 0xD, GT: 0xF, LE: 0xE, LO: 0x2, HS: 0x3, HI: 0x7, LS: 0x6}

const (
	overflow opcode = 0x0
	sign     opcode = 0x8
)

func (x *amd64) bytes(b ...byte) { x.code = append(x.code, b...) }
func (x *amd64) imm32(v int32)   { x.code = binary.LittleEndian.AppendUint32(x.code, uint32(v)) }

func (x *amd64) opcode(op opcode, reg, index, base Reg) {
	rex := byte(reg>>3<<2 | index>>3<<1 | base>>3)
	if op&wide != 0 {
		rex |= 8
	}
	if rex != 0 || op&lowByte != 0 {
		x.bytes(0x40 | rex)
	}
	if op&escape != 0 {
		x.bytes(0x0F)
	}
	x.bytes(byte(op))
}

// regReg encodes an instruction on two registers. For some, reg extends the opcode.
func (x *amd64) regReg(op opcode, reg, rm Reg) {
	x.opcode(op, reg, 0, rm)
	x.bytes(byte(0xC0 | reg&7<<3 | rm&7))
}

func (x *amd64) regMem(op opcode, reg Reg, m Mem) {
	mode := byte(0x80)
	switch {
	case m.Disp == 0 && m.Base&7 != rbp: // which would mean an address relative to RIP
		mode = 0
	case fitsByte(m.Disp):
		mode = 0x40
	}
	if m.Index == NoReg && m.Base&7 != rsp {
		x.opcode(op, reg, 0, m.Base)
		x.bytes(mode | byte(reg&7<<3|m.Base&7))
	} else {
		if m.Index == NoReg {
			m.Index = rsp // as an index, it means none
		}
		x.opcode(op, reg, m.Index, m.Base)
		x.bytes(mode|byte(reg&7<<3|rsp), m.Shift<<6|byte(m.Index&7<<3|m.Base&7))
	}
	switch mode {
	case 0x40:
		x.bytes(byte(m.Disp))
	case 0x80:
		x.imm32(m.Disp)
	}
}

func fitsByte(v int32) bool { return int32(int8(v)) == v }

// The eight classic arithmetic instructions share their encodings, by these numbers.
const (
	aluAdd Reg = iota
	aluOr
	_
	aluSbb
	aluAnd
	aluSub
	aluXor
	aluCmp
)

func (x *amd64) alu(kind, d Reg, b Arg) {
	switch {
	case !b.IsImm():
		x.regReg(opcode(kind)<<3|3, d, b.Reg)
	case fitsByte(b.Imm):
		x.regReg(0x83, kind, d)
		x.bytes(byte(b.Imm))
	default:
		x.regReg(0x81, kind, d)
		x.imm32(b.Imm)
	}
}

// short encodes an instruction whose register is part of its opcode.
func (x *amd64) short(op opcode, r Reg) { x.opcode(op|opcode(r&7), 0, 0, r) }

func (x *amd64) push(r Reg) { x.short(0x50, r) }
func (x *amd64) pop(r Reg)  { x.short(0x58, r) }

func (x *amd64) distanceTo(l Label) {
	x.refer(l)
	x.imm32(0)
}

func (x *amd64) jumpIf(condition opcode, l Label) {
	x.opcode(escape|0x80|condition, 0, 0, 0)
	x.distanceTo(l)
}

func (x *amd64) Finish() []byte {
	return x.resolve(func(code []byte, distance int) { binary.LittleEndian.PutUint32(code, uint32(distance-4)) })
}

func (x *amd64) Align(bytes int) {
	for gap := -x.Offset() & (bytes - 1); gap > 0; gap = -x.Offset() & (bytes - 1) {
		switch {
		case gap >= 8:
			x.bytes(0x0F, 0x1F, 0x84, 0, 0, 0, 0, 0)
		case gap >= 3:
			x.bytes(0x0F, 0x1F, 0)
		default:
			x.bytes(0x90)
		}
	}
}
