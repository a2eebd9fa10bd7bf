// Package symbolic reads instructions from a machine's memory, and shows them
// with Forth names.
package symbolic

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// An Instruction is an opcode with its literal or its absolute target.
type Instruction struct {
	Op      isa.Opcode
	Form    isa.Operand
	Operand uint32
}

// Decode returns the instruction that a machine with these registers does next.
func Decode(m *machine.Machine, ep, a uint32) Instruction {
	in := Instruction{Op: isa.Opcode(a)}
	info, _ := in.Op.Info()
	rest := uint32(int32(a) >> 8)
	switch in.Form = info.Operand; in.Form {
	case isa.LongLiteral, isa.LongTarget:
		in.Operand = forthmap.Cell(m, ep)
	case isa.ImmediateLiteral:
		in.Operand = rest
	case isa.ImmediateTarget:
		in.Operand = ep + 4*rest
	}
	return in
}

// Long reports whether the operand has a cell of its own.
func (in Instruction) Long() bool { return in.Form == isa.LongLiteral || in.Form == isa.LongTarget }

// Jumps reports whether the operand is a target.
func (in Instruction) Jumps() bool {
	return in.Form == isa.LongTarget || in.Form == isa.ImmediateTarget
}

// Calls reports whether the instruction pushes a return address.
func (in Instruction) Calls() bool {
	return in.Op == isa.Call || in.Op == isa.CallI || in.Op == isa.Execute || in.Op == isa.FetchExecute
}

func (in Instruction) leaves() bool {
	return in.Op == isa.Branch || in.Op == isa.BranchI || in.Op == isa.Exit
}

func (in Instruction) endsCell() bool {
	return in.Op == isa.Next || in.Op == isa.NextFF || in.Form == isa.ImmediateLiteral || in.Form == isa.ImmediateTarget || in.Calls() || in.leaves()
}

// A Cell is an instruction cell, with the operands that follow it up to End.
type Cell struct {
	Addr, End    uint32
	Bits         uint32
	Instructions []Instruction
}

// ReadCell decodes the cell at addr.
func ReadCell(m *machine.Machine, addr uint32) Cell {
	cell := Cell{Addr: addr, End: addr + 4, Bits: forthmap.Cell(m, addr)}
	for a := cell.Bits; ; a = uint32(int32(a) >> 8) {
		in := Decode(m, cell.End, a)
		if cell.Instructions = append(cell.Instructions, in); in.Long() {
			cell.End += 4
		}
		if in.endsCell() {
			return cell
		}
	}
}

// Code returns the cells of a word that can be reached from its start, which
// leaves out its text and data.
func Code(m *machine.Machine, word forthmap.Word) []Cell {
	found := map[uint32]Cell{}
	for todo := []uint32{word.XT}; len(todo) > 0; todo = todo[1:] {
		addr := todo[0]
		if _, seen := found[addr]; seen || addr < word.XT || addr >= word.End || addr >= m.Size() {
			continue
		}
		cell := ReadCell(m, addr)
		found[addr] = cell
		for _, in := range cell.Instructions {
			if in.Jumps() {
				todo = append(todo, in.Operand)
			}
			if in.Calls() && in.Operand == forthmap.XTDoes { // its code follows the EXIT after the call
				todo = append(todo, ReadCell(m, cell.End).End)
			}
		}
		if !cell.Instructions[len(cell.Instructions)-1].leaves() {
			todo = append(todo, cell.End)
		}
	}
	return slices.SortedFunc(maps.Values(found), func(a, b Cell) int { return int(a.Addr) - int(b.Addr) })
}

// Locate returns the cell that A was fetched from. The registers do not record
// it, so this looks for one that would leave them as they are.
func Locate(m *machine.Machine) uint32 {
	if JustFetched(m) && m.A != 0 {
		return m.EP - 4
	}
	for addr := m.EP - min(m.EP&^3, 20); addr < m.EP; addr += 4 {
		ep, a := addr+4, forthmap.Cell(m, addr)
		for _, in := range ReadCell(m, addr).Instructions {
			if ep == m.EP && a == m.A {
				return addr
			}
			if a = uint32(int32(a) >> 8); in.Long() {
				ep += 4
			}
		}
	}
	return m.EP - 4
}

// JustFetched reports whether the machine is at the start of the cell before EP.
func JustFetched(m *machine.Machine) bool {
	cell, err := m.Load(m.EP - 4)
	return err == nil && cell == m.A
}

// Names shows addresses by the words that they lie in. Its zero value knows none.
type Names struct{ forthmap.Index }

// Printable keeps a name from sending control codes to a terminal.
func Printable(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, name)
}

// Address returns "word", "word+offset" or the address in hexadecimal.
func (n Names) Address(addr uint32) string {
	word, ok := n.At(addr)
	switch {
	case !ok:
		return fmt.Sprintf("$%X", addr)
	case addr == word.XT:
		return Printable(word.Name)
	}
	return fmt.Sprintf("%s+%d", Printable(word.Name), addr-word.XT)
}

// Value returns the name of a variable that has this address, or else the number.
func (n Names) Value(x uint32) string {
	if word, ok := n.At(x); ok && !word.Called && x == word.XT+forthmap.BodyOffset && x > 0xFFF {
		return fmt.Sprintf("%d (%s)", x, Printable(word.Name))
	}
	return decimal(x)
}

// Instruction returns the instruction's name and operand.
func (n Names) Instruction(in Instruction) string {
	switch {
	case in.Jumps():
		return in.Op.String() + " " + n.Address(in.Operand)
	case in.Form != isa.NoOperand:
		return in.Op.String() + " " + n.Value(in.Operand)
	}
	return in.Op.String()
}

// Cell returns the instructions of a cell.
func (n Names) Cell(cell Cell) string {
	texts := make([]string, len(cell.Instructions))
	for i, in := range cell.Instructions {
		texts[i] = n.Instruction(in)
	}
	return strings.Join(texts, "  ")
}
