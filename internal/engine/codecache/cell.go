package codecache

// A Cell is one decoded instruction cell, for a compiler that finds its own way
// through code. The cycles of its instructions count from its start.
type Cell struct {
	Instrs []Instr
	// End is the address after the cell and its operands.
	End uint32
	// FallsThrough says that a fetch at End follows, after Cycles cycles.
	FallsThrough bool
	Cycles       int
}

// DecodeCell decodes the cell at addr, which must be in memory.
func DecodeCell(cells []uint32, addr uint32) Cell {
	d := decoder{cells: cells, mark: func(uint32) {}, ep: addr, trace: make([]Instr, 0, 4), rests: make([]uint32, 0, 4)}
	falls := d.decodeCell()
	return Cell{d.trace, d.ep, falls, int(d.cycles)}
}
