package randprog

import (
	"math/rand/v2"

	"github.com/beetlelab/beetle/isa"
)

// dice makes every choice. A fuzzer's bytes shift the first choices one each,
// so that a small change to its input is often a small change to the program.
type dice struct {
	random rand.PCG
	shifts []byte
}

func (d *dice) below(n int) int {
	x := d.random.Uint64() >> 8
	if len(d.shifts) > 0 {
		x, d.shifts = x+uint64(d.shifts[0]), d.shifts[1:]
	}
	return int(x % uint64(n))
}

func (d *dice) oneIn(n int) bool { return d.below(n) == 0 }

func (d *dice) anyCell() uint32 { return uint32(d.below(1<<16))<<16 | uint32(d.below(1<<16)) }

func pick[T any](d *dice, choices ...T) T { return choices[d.below(len(choices))] }

// A label stands for an address, or for any number that is known only later.
type label int

// builder packs instructions straight into cells, choosing at random among the
// encodings of each. Going through the assembler would slow
// fuzzing, and could not lay down junk in the unused bytes of a cell.
type builder struct {
	*dice
	origin uint32
	cells  []uint32
	open   int // the index of the cell being filled
	slot   int // its next free byte; 4 when there is none
	values []uint32
	fixups []fixup
	cost   int // roughly, the cycles that the code so far will take
}

// A fixup adds (label - base) >> down << up to a cell.
type fixup struct {
	cell     int
	label    label
	base     uint32
	down, up int
}

func (b *builder) here() uint32 { return b.origin + 4*uint32(len(b.cells)) }

func (b *builder) newLabel() label {
	b.values = append(b.values, 0)
	return label(len(b.values) - 1)
}

func (b *builder) place(l label) label {
	b.endCell()
	b.values[l] = b.here()
	return l
}

func (b *builder) mark() label { return b.place(b.newLabel()) }

// endCell leaves the rest of the open cell to fetch, by either opcode of NEXT.
func (b *builder) endCell() {
	if b.slot < 4 && b.oneIn(8) {
		b.cells[b.open] |= ^uint32(0) << (8 * b.slot)
	}
	b.slot = 4
}

func (b *builder) data(cells ...uint32) {
	b.endCell()
	b.cells = append(b.cells, cells...)
}

// addressCell adds a cell that holds l+offset, without ending the open cell.
func (b *builder) addressCell(l label, offset int) {
	b.fixups = append(b.fixups, fixup{cell: len(b.cells), label: l})
	b.cells = append(b.cells, uint32(offset))
}

func (b *builder) ops(ops ...isa.Opcode) {
	for _, op := range ops {
		if b.slot == 4 {
			b.open, b.slot, b.cells = len(b.cells), 0, append(b.cells, 0)
			b.cost++
		}
		b.cells[b.open] |= uint32(op) << (8 * b.slot)
		b.slot++
		b.cost++
		switch op {
		case isa.Branch, isa.Call, isa.Execute, isa.FetchExecute, isa.Exit, isa.Throw:
			if b.slot < 4 && b.oneIn(8) {
				b.cells[b.open] |= b.anyCell() << (8 * b.slot) // never runs, but shows in A
			}
			b.slot = 4
		default:
		}
	}
}

// immediate lays down op with room for 16 bits, and returns the operand's shift.
func (b *builder) immediate(op isa.Opcode) (shift int) {
	if b.slot > 1 {
		b.endCell()
	}
	b.ops(op)
	shift, b.slot = 8*b.slot, 4
	return shift
}

var shortLiterals = map[int32]isa.Opcode{0: isa.Zero, 1: isa.One, -1: isa.MinusOne, 4: isa.Cell, -4: isa.MinusCell}

func (b *builder) number(n int32) {
	spare := min(8*(b.slot%4+1), 31)
	op, short := shortLiterals[n]
	switch {
	case short && !b.oneIn(4):
		b.ops(op)
	case n<<spare>>spare == n && (spare < 31 || n == 0) && !b.oneIn(4):
		b.ops(isa.LiteralI)
		b.cells[b.open] |= uint32(n) << spare
		b.slot = 4
	default:
		b.ops(isa.Literal)
		b.cells = append(b.cells, uint32(n))
	}
}

// address pushes l+offset.
func (b *builder) address(l label, offset int) {
	if b.slot%4 != 0 || b.oneIn(2) {
		b.ops(isa.Literal)
		b.addressCell(l, offset)
		return
	}
	shift := b.immediate(isa.LiteralI)
	b.fixups = append(b.fixups, fixup{cell: b.open, label: l, base: uint32(-offset), up: shift})
}

// jump lays down either form of the branch whose long form is op.
func (b *builder) jump(op isa.Opcode, target label) {
	if b.oneIn(3) {
		b.ops(op)
		b.addressCell(target, 0)
		return
	}
	shift := b.immediate(op + 1)
	b.fixups = append(b.fixups, fixup{cell: b.open, label: target, base: b.here(), down: 2, up: shift})
}

func (b *builder) finish() []uint32 {
	for _, f := range b.fixups {
		b.cells[f.cell] += uint32(int32(b.values[f.label]-f.base) >> f.down << f.up)
	}
	return b.cells
}
