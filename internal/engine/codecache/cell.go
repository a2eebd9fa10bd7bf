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

// CellInstrs is the most instructions that a Cell has.
const CellInstrs = 5

// A CellDecoder decodes cells without allocating. Its zero value is ready.
type CellDecoder struct {
	decoder decoder
	rests   [CellInstrs]uint32
}

// Decode decodes the cell at addr, which must be in memory, and appends its instructions to room.
func (c *CellDecoder) Decode(cells []uint32, addr uint32, room []Instr) Cell {
	d := &c.decoder
	*d = decoder{cells: cells, mark: func(uint32) {}, ep: addr, trace: room, rests: c.rests[:0]}
	falls := d.decodeCell()
	return Cell{d.trace, d.ep, falls, int(d.cycles)}
}
