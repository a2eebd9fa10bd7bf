package kit

import "github.com/beetlelab/beetle/internal/engine/core"

// State is what the generated instructions work on. A [Loop] may change only SP
// and RP, and must keep them aligned and within their limits.
type State struct {
	Mem   Memory
	Size  uint   // of memory, in bytes
	Cells uint   // of memory, in cells
	Mask  uint32 // confines an unchecked address to memory and its padding

	// The limits are inclusive. The three cells from SP up are always in memory.
	SP, SPMin, SPMax uint
	RP, RPMin, RPMax uint
}

// onCoreState gives a loop a State of its own, so that the core's is free to change.
func (loop Loop) onCoreState() core.InterpretLoop {
	own := new(State)
	return func(s *core.State, ep uint, a int32, fuel int) (uint, int32, int) {
		own.Mem, own.Size, own.Cells, own.Mask = Memory{s.Mem}, s.Size, s.Cells, s.Mask
		own.SP, own.SPMin, own.SPMax = s.SP, s.SPMin, s.SPMax
		own.RP, own.RPMin, own.RPMax = s.RP, s.RPMin, s.RPMax
		ep, a, fuel = loop(own, ep, a, fuel)
		s.SP, s.RP = own.SP, own.RP
		return ep, a, fuel
	}
}

// Memory is the machine's memory, without bounds checks: like package unsafe, it
// lets a wrong address corrupt the process. An address must be a stack's, or be
// below [State.Size], or have been masked with [State.Mask]. The generated
// instructions see to that.
type Memory struct{ block core.Memory }

// Cell returns the cell at an aligned address.
func (m Memory) Cell(addr uint) *uint32 { return m.block.Cell(addr) }

// Byte returns the byte at addr, where byte 0 of a cell is its least significant.
func (m Memory) Byte(addr uint) *byte { return m.block.Byte(addr) }

// CellIndex is addr/4 if addr is aligned, and otherwise too big for any memory.
// One comparison with [State.Cells] then checks both range and alignment.
func CellIndex(addr uint32) uint { return core.CellIndex(addr) }

// Flag turns a Go condition into a Forth flag: all ones, or zero.
func Flag(b bool) uint32 { return core.Flag(b) }
