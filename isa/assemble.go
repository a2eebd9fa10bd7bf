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
//
// If the choice of forms has not settled after 24 passes, the long form is taken
// wherever there is a choice. An operand of an I form must fit in 24 bits.
func Assemble(source string, origin uint32) ([]uint32, error) {
	if err := checkExtent(origin, 0); err != nil {
		return nil, err
	}
	p, err := newProgram(source, origin)
	if err != nil {
		return nil, err
	}
	for pass := 1; ; pass++ {
		size, err := p.layOut(pass > maxPasses)
		if err != nil {
			return nil, err
		}
		if p.evaluate() {
			return p.encode(size)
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

// A cursor places items one after another.
type cursor struct {
	origin uint32
	size   uint64 // in cells, so far
	used   int    // bytes of the open cell; 0 when none is open

	// These describe the latest item.
	cell uint32 // the address of the cell that holds it
	slot int    // the opcode's byte in that cell
	ep   uint32 // EP when the instruction starts
}

func (c *cursor) here() uint32 { return c.origin + 4*uint32(c.size) }

func (c *cursor) place(it *item) {
	if !it.isInstruction() {
		c.used, c.cell = 0, c.here()
		switch it.kind {
		case data:
			c.size++
		case gap:
			c.size += uint64(it.addend)
		default:
		}
		return
	}
	if c.used == 0 || it.kind == immediate && it.widened {
		c.used, c.cell = 0, c.here()
		c.size++
	}
	c.slot, c.ep = c.used, c.here()
	c.used = (c.used + 1) % 4
	if it.isLong() {
		c.size++
	}
	if endsCell(it.opcode()) {
		c.used = 0
	}
}

// immediate returns an operand as the immediate form of the latest item would
// hold it, and whether that form can name it at all.
func (c *cursor) immediate(op Opcode, value uint32) (packed int32, aligned bool) {
	if op == Literal {
		return int32(value), true
	}
	return int32(value-c.ep) >> 2, value%4 == 0
}

// slotsThatFit counts the slots of a cell, from the first, after which there is room for an operand.
func slotsThatFit(packed int32) (slots int) {
	if packed == 0 {
		return 4 // in the last slot, all that is left of A is the opcode's sign
	}
	for spare := 8; spare < 32 && packed<<spare>>spare == packed; spare += 8 {
		slots++
	}
	return slots
}

// layOut gives every label its address and returns the number of cells. An
// operand that did not fit in the previous pass is widened, never to shrink
// again, so the passes converge; widenAll makes them converge at once.
func (p *program) layOut(widenAll bool) (uint32, error) {
	c := cursor{origin: p.origin}
	for i, it := range p.items() {
		if it.mayBeImmediate() && (widenAll || c.used >= it.slots) {
			it.widened = true
		}
		if c.place(it); it.kind == definition {
			p.labels.entries[it.label].address = c.cell
		}
		if err := checkExtent(p.origin, c.size); err != nil {
			return 0, p.errorAt(i, "%v", err)
		}
	}
	return uint32(c.size), nil
}

func (p *program) operand(it *item) uint32 {
	if it.hasLabel {
		return it.addend + p.labels.entries[it.label].address
	}
	return it.addend
}

// evaluate measures every operand with the latest addresses, and reports whether
// those are final.
func (p *program) evaluate() (settled bool) {
	settled = true
	c := cursor{origin: p.origin}
	for _, it := range p.items() {
		if c.place(it); !it.mayBeImmediate() {
			continue
		}
		it.slots = 0
		if packed, aligned := c.immediate(it.op, p.operand(it)); aligned {
			it.slots = slotsThatFit(packed)
		}
		if !it.widened && c.slot >= it.slots {
			settled = false
		}
	}
	return settled
}

func (p *program) encode(size uint32) ([]uint32, error) {
	cells := make([]uint32, size)
	c := cursor{origin: p.origin}
	for i, it := range p.items() {
		c.place(it)
		at, value := (c.cell-p.origin)/4, p.operand(it)
		if it.kind == data {
			cells[at] = value
		}
		if !it.isInstruction() {
			continue
		}
		cells[at] |= uint32(it.opcode()) << (8 * c.slot)
		packed, aligned := c.immediate(it.op, value)
		switch {
		case it.kind == plain:
		case it.isLong():
			cells[(c.ep-p.origin)/4] = value
		case !aligned:
			return nil, p.errorAt(i, "the immediate form cannot reach %#x, which is not a multiple of 4", value)
		case c.slot >= it.slots:
			return nil, p.errorAt(i, "%d does not fit in the 24 bits of an immediate operand", packed)
		default:
			cells[at] |= uint32(packed) << (8 * (c.slot + 1))
		}
	}
	return cells, nil
}
