package isa

import "fmt"

// maxCells is the size of the largest machine, 1 GiB.
const maxCells = 1 << 28

// maxPasses bounds the search for the smallest forms, which keeps assembly
// linear in the size of the source. Ordinary programs settle in three passes.
const maxPasses = 24

// Assemble translates source into the cells to be loaded at origin. Its errors
// start with the number of the offending line.
//
// Words are separated by white space, and ; or \ starts a comment:
//
//	start:  10 0 (DO)        ; a label starts a cell; a number pushes itself
//	loop:   R@ CALL show     ; the assembler picks the immediate or long form
//	        (LOOP)I loop     ; I forces the immediate form
//	        (LITERAL).L 0    ; .L forces the long form
//	        HALT
//	show:   (LITERAL) data+4 +! EXIT
//	data:   .cell 1 0x2A start
//
// Instructions are packed four to a cell, whatever the line breaks. NEXT and
// every instruction that always fetches end a cell, and so does .align. The
// directives .space N and .string "text" lay down N zero cells and
// NUL-terminated text, and .origin ADDRESS refuses any other origin.
func Assemble(source string, origin uint32) ([]uint32, error) {
	if err := checkExtent(origin, 0); err != nil {
		return nil, err
	}
	items, err := parse(source, origin)
	if err != nil {
		return nil, err
	}
	for pass := 1; ; pass++ {
		size, err := layOut(items, origin, pass > maxPasses)
		if err != nil {
			return nil, err
		}
		if evaluate(items) {
			return encode(items, origin, size)
		}
	}
}

func checkExtent(origin uint32, cells uint64) error {
	switch {
	case origin%4 != 0:
		return fmt.Errorf("origin %#x is not a multiple of 4", origin)
	case cells > maxCells:
		return fmt.Errorf("the program is larger than the largest machine (%d cells)", maxCells)
	case uint64(origin)+4*cells > 1<<32:
		return fmt.Errorf("%d cells at %#x run past the last address", cells, origin)
	}
	return nil
}

// endsCell reports whether op always fetches, so that nothing packed after it
// could run.
func endsCell(op Opcode) bool {
	switch op {
	case Next, Branch, Call, Execute, FetchExecute, Exit, Throw:
		return true
	}
	info, _ := op.Info()
	return info.Operand == ImmediateLiteral || info.Operand == ImmediateTarget
}

// layOut gives every item its address and returns the number of cells. An
// operand that did not fit in the previous pass is widened, never to shrink
// again, so the passes converge; widenAll makes them converge at once.
func layOut(items []item, origin uint32, widenAll bool) (uint32, error) {
	var size uint64
	var cell uint32
	slot := 4 // the next free byte of the open cell; 4 when none is open
	here := func() uint32 { return origin + 4*uint32(size) }
	for i := range items {
		it := &items[i]
		if it.kind != instruction {
			slot, it.address = 4, here()
			size += uint64(it.cells)
		} else {
			if it.form == automatic || it.form == immediate {
				it.widened = it.widened || widenAll || !it.fits(slot%4)
			}
			if slot == 4 || it.form == immediate && it.widened {
				slot, cell = 0, here()
				size++
			}
			it.address, it.slot, it.ep = cell, slot, here()
			slot++
			if it.isLong() {
				size++
			}
			if endsCell(it.opcode()) {
				slot = 4
			}
		}
		if err := checkExtent(origin, size); err != nil {
			return 0, lineError(it.line, "%v", err)
		}
	}
	return uint32(size), nil
}

// evaluate computes every operand from the latest addresses, and reports whether
// those are final.
func evaluate(items []item) (settled bool) {
	settled = true
	for i := range items {
		it := &items[i]
		it.value = it.addend
		if it.label >= 0 {
			it.value += items[it.label].address
		}
		if it.form != automatic && it.form != immediate {
			continue
		}
		it.packed, it.misaligned = int32(it.value), false
		if it.op != Literal {
			it.packed, it.misaligned = int32(it.value-it.ep)>>2, it.value%4 != 0
		}
		if !it.widened && !it.fits(it.slot) {
			settled = false
		}
	}
	return settled
}

func encode(items []item, origin, size uint32) ([]uint32, error) {
	cells := make([]uint32, size)
	for i := range items {
		it := &items[i]
		at := (it.address - origin) / 4
		if it.kind == data {
			cells[at] = it.value
		}
		if it.kind != instruction {
			continue
		}
		cells[at] |= uint32(it.opcode()) << (8 * it.slot)
		switch {
		case it.form == plain:
		case it.isLong():
			cells[(it.ep-origin)/4] = it.value
		case it.misaligned:
			return nil, lineError(it.line, "the immediate form cannot reach %#x, which is not a multiple of 4", it.value)
		case !it.fits(it.slot):
			return nil, lineError(it.line, "%d does not fit in the 24 bits of an immediate operand", it.packed)
		default:
			cells[at] |= uint32(it.packed) << (8 * (it.slot + 1))
		}
	}
	return cells, nil
}

type itemKind uint8

const (
	instruction itemKind = iota
	data                 // one cell
	gap                  // zero or more zero cells; a label is an empty gap
)

// form is how the source asked for an operand to be encoded.
type form uint8

const (
	plain form = iota // there is no operand
	automatic
	immediate
	long
)

// item is one instruction, data cell or gap of a program.
type item struct {
	kind   itemKind
	op     Opcode // of an instruction with two forms, the long one
	form   form
	line   int
	cells  uint32 // the size of anything but an instruction
	label  int    // the index of the item that the operand names, or -1
	addend uint32

	address    uint32 // of the cell that holds the item
	slot       int    // the opcode's byte in that cell
	ep         uint32 // EP when the instruction starts
	value      uint32 // the operand
	packed     int32  // the operand as the immediate form holds it
	misaligned bool   // the target is one that no immediate form can reach
	widened    bool   // automatic: now long; immediate: now starts its own cell
}

func (it *item) isLong() bool { return it.form == long || it.form == automatic && it.widened }

func (it *item) opcode() Opcode {
	if it.form == plain || it.isLong() {
		return it.op
	}
	return it.op + 1
}

// fits reports whether the operand fits in the bytes that follow slot.
func (it *item) fits(slot int) bool {
	if it.misaligned {
		return false
	}
	if slot == 3 {
		return it.packed == 0 // all that is left of A is the opcode's sign
	}
	spare := 8 * (slot + 1)
	return it.packed<<spare>>spare == it.packed
}
