package masm

import "encoding/binary"

type arm64 struct{ buffer }

// X18 belongs to the platform, and Go's signal handler needs X28 and X29.
const (
	x15      Reg = 15
	valueReg Reg = 16 // for constants and values in transit
	placeReg Reg = 17 // for addresses
	link     Reg = 30
	zero     Reg = 31
	stack    Reg = 31 // the same number, in instructions that take an address
)

func (*arm64) Registers() []Reg {
	return []Reg{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 19, 20, 21, 22, 23, 24, 25, 26}
}

func (*arm64) Temp() Reg { return x15 }

// Instructions in their 32-bit forms, without their registers.
const (
	x64      uint32 = 1 << 31
	setFlags uint32 = 1 << 29
	subtract uint32 = 1 << 30

	addReg  uint32 = 0x0B000000
	addImm  uint32 = 0x11000000
	andReg  uint32 = 0x0A000000
	orrReg  uint32 = 0x2A000000
	andsReg uint32 = 0x6A000000
	csel    uint32 = 0x1A800000
	csinv   uint32 = 0x5A800000
	ubfm    uint32 = 0x53000000
	sbfm    uint32 = 0x13000000
	extr    uint32 = 0x13800000
	movn    uint32 = 0x12800000
	movz    uint32 = 0x52800000
	movk    uint32 = 0x72800000

	umull uint32 = 0x9BA07C00
	lsr64 uint32 = 0xD340FC00

	branch     uint32 = 0x14000000
	branchLink uint32 = 0x94000000
	branchCond uint32 = 0x54000000
	adr        uint32 = 0x10000000
)

var arm64Conditions = [...]uint32{EQ: 0x0, NE: 0x1, LT: 0xB, GE: 0xA, GT: 0xC, LE: 0xD, LO: 0x3, HS: 0x2, HI: 0x8, LS: 0x9}

const (
	minus      uint32 = 0x4
	overflowed uint32 = 0x6
)

func (r *arm64) word(instruction uint32) {
	r.code = binary.LittleEndian.AppendUint32(r.code, instruction)
}

// three encodes an instruction with registers in the three usual places.
func (r *arm64) three(instruction uint32, d, n, m Reg) {
	r.word(instruction | uint32(m)<<16 | uint32(n)<<5 | uint32(d))
}

func (r *arm64) constant(d Reg, v int32) {
	low, high := uint32(v)&0xFFFF, uint32(v)>>16
	switch {
	case high == 0:
		r.three(movz|low<<5, d, 0, 0)
	case high == 0xFFFF:
		r.three(movn|(low^0xFFFF)<<5, d, 0, 0)
	case low == 0:
		r.three(movz|1<<21|high<<5, d, 0, 0)
	default:
		r.three(movz|low<<5, d, 0, 0)
		r.three(movk|1<<21|high<<5, d, 0, 0)
	}
}

// inRegister returns a register that holds b.
func (r *arm64) inRegister(b Arg) Reg {
	if !b.IsImm() {
		return b.Reg
	}
	if b.Imm == 0 {
		return zero
	}
	r.constant(valueReg, b.Imm)
	return valueReg
}

// add encodes ADD with any of subtract and setFlags. Adding -n sets the same
// flags as subtracting n, except when n is 0 or -2³¹.
func (r *arm64) add(form uint32, d, a Reg, b Arg) {
	switch {
	case b.IsImm() && b.Imm >= 0 && b.Imm < 1<<12:
		r.three(addImm|form|uint32(b.Imm)<<10, d, a, 0)
	case b.IsImm() && b.Imm < 0 && b.Imm > -1<<12:
		r.three(addImm|(form^subtract)|uint32(-b.Imm)<<10, d, a, 0)
	default:
		r.three(addReg|form, d, a, r.inRegister(b))
	}
}

// displace sets d to the host address base+disp.
func (r *arm64) displace(d, base Reg, disp int32) {
	if disp > -1<<12 && disp < 1<<12 {
		r.add(x64, d, base, Imm(disp))
		return
	}
	const addSignExtended = 0x8B20C000
	r.constant(placeReg, disp)
	r.three(addSignExtended, d, base, placeReg)
}

// access encodes a load or store, given in its form with an unscaled offset.
func (r *arm64) access(instruction uint32, t Reg, m Mem) {
	const (
		scaledOffset   = 0x01000000
		registerOffset = 0x00206800
		scaleRegister  = 1 << 12
	)
	size := uint8(instruction >> 30)
	switch units := m.Disp >> size; {
	case m.Index != NoReg && (m.Shift == 0 || m.Shift == size):
		if m.Disp != 0 {
			r.displace(placeReg, m.Base, m.Disp)
			m.Base = placeReg
		}
		if m.Shift != 0 {
			instruction |= scaleRegister
		}
		r.three(instruction|registerOffset, t, m.Base, m.Index)
	case m.Index == NoReg && units<<size == m.Disp && units >= 0 && units < 1<<12:
		r.three(instruction|scaledOffset|uint32(units)<<10, t, m.Base, 0)
	case m.Index == NoReg && m.Disp >= -256 && m.Disp < 256:
		r.three(instruction|uint32(m.Disp)&0x1FF<<12, t, m.Base, 0)
	default:
		r.Address(placeReg, m)
		r.three(instruction|scaledOffset, t, placeReg, 0)
	}
}

func (r *arm64) toLabel(instruction uint32, l Label) {
	r.refer(l)
	r.word(instruction)
}

// jumpIf reaches 1 MiB, which is enough within a piece of code but not beyond it.
func (r *arm64) jumpIf(condition uint32, l Label) {
	if !r.isOutside(l) {
		r.toLabel(branchCond|condition, l)
		return
	}
	r.word(branchCond | 2<<5 | (condition ^ 1))
	r.Jump(l)
}

func (r *arm64) Finish() []byte {
	return r.resolve(func(code []byte, distance int) {
		instruction := binary.LittleEndian.Uint32(code)
		bits, at := 19, 5
		if instruction&^x64 == branch {
			bits, at = 26, 0
		}
		words := distance / 4
		if words < -1<<(bits-1) || words >= 1<<(bits-1) {
			panic("masm: a label is out of reach")
		}
		binary.LittleEndian.PutUint32(code, instruction|uint32(words)&(1<<bits-1)<<at)
	})
}

func (r *arm64) Align(bytes int) {
	for r.Offset()%bytes != 0 {
		r.word(0xD503201F) // NOP
	}
}
