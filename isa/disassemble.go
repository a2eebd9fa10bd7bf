package isa

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// Disassemble writes a listing of cells loaded at origin. Given the same
// origin, [Assemble] turns the listing back into exactly those cells.
//
// Each line is one instruction cell with its long operands, followed by a
// comment with the address and the raw cells. Nothing in memory marks data, so
// whatever reads as well-formed code is listed as code.
func Disassemble(w io.Writer, cells []uint32, origin uint32) error {
	if err := checkExtent(origin, uint64(len(cells))); err != nil {
		return err
	}
	l := listing{cells: cells, origin: origin, marks: make([]mark, len(cells))}
	l.markReachable()
	l.markCode()
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%11s.origin %#x\n", "", origin)
	for i := 0; i < len(cells); {
		i += l.writeLine(out, i)
	}
	return out.Flush()
}

// mark is what is known about a cell.
type mark uint8

const (
	reachable mark = 1 << iota // control can get here from the origin
	isCode
	isOperand
	isTarget
)

type listing struct {
	cells  []uint32
	origin uint32
	marks  []mark
	buffer [4]decoded
}

// decoded is an instruction with its literal or absolute target.
type decoded struct {
	Info
	op    Opcode
	value uint32
}

func (d decoded) jumps() bool { return d.Operand == LongTarget || d.Operand == ImmediateTarget }

func (l *listing) address(i int) uint32 { return l.origin + 4*uint32(i) }

// index finds the cell at an address.
func (l *listing) index(address uint32) (int, bool) {
	i := (address - l.origin) / 4
	return int(i), address%4 == 0 && int(i) < len(l.cells)
}

// decode reads cell i as code and returns its instructions and the index that
// follows its operands. It returns none if the assembler could not have
// packed the cell. The result lasts until the next call.
func (l *listing) decode(i int) (code []decoded, next int) {
	code, next = l.buffer[:0], i+1
	for a := int32(l.cells[i]); len(code) < 4; {
		d := decoded{op: Opcode(a)}
		a >>= 8
		var legal bool
		if d.Info, legal = d.op.Info(); !legal || d.op == 0xFF {
			return nil, i + 1
		}
		switch d.Operand {
		case LongLiteral, LongTarget:
			if next == len(l.cells) {
				return nil, i + 1
			}
			d.value = l.cells[next]
			next++
		case ImmediateLiteral:
			d.value, a = uint32(a), 0
		case ImmediateTarget:
			d.value, a = l.address(next)+4*uint32(a), 0
		case NoOperand:
		}
		code = append(code, d)
		if endsCell(d.op) {
			if a != 0 {
				return nil, i + 1
			}
			break
		}
	}
	return code, next
}

// markReachable follows every direct transfer of control from the origin.
func (l *listing) markReachable() {
	for pending := []uint32{l.origin}; len(pending) > 0; {
		i, inside := l.index(pending[len(pending)-1])
		pending = pending[:len(pending)-1]
		if !inside || l.marks[i]&reachable != 0 {
			continue
		}
		l.marks[i] |= reachable
		code, next := l.decode(i)
		carriesOn := len(code) > 0
		for _, d := range code {
			if d.jumps() {
				pending = append(pending, d.value)
			}
			switch d.op {
			case Branch, BranchI, Exit, Throw, Halt:
				carriesOn = false
			default:
			}
		}
		if carriesOn {
			pending = append(pending, l.address(next))
		}
	}
}

// markCode decides which cells to list as code, and which of them need labels.
func (l *listing) markCode() {
	for i := 0; i < len(l.cells); i++ {
		code, next := l.decode(i)
		if len(code) == 0 || l.marks[i]&reachable == 0 && !l.plausible(i, code, next) {
			continue
		}
		l.marks[i] |= isCode
		for _, d := range code {
			if target, inside := l.index(d.value); inside && d.jumps() {
				l.marks[target] |= isTarget
			}
		}
		for ; i+1 < next; i++ {
			l.marks[i+1] |= isOperand
		}
	}
}

// plausible reports whether a cell that no direct transfer reaches looks like
// code: it does something, jumps only within the listing, and does not take
// known code for an operand.
func (l *listing) plausible(i int, code []decoded, next int) bool {
	for _, m := range l.marks[i+1 : next] {
		if m&reachable != 0 {
			return false
		}
	}
	for _, d := range code {
		if _, inside := l.index(d.value); d.jumps() && !inside {
			return false
		}
	}
	return l.cells[i] != 0
}

// label names an address, or returns "" if no line is labelled with it.
func (l *listing) label(address uint32) string {
	if i, inside := l.index(address); inside && l.marks[i]&(isTarget|isOperand) == isTarget {
		return fmt.Sprintf("L%04X", address)
	}
	return ""
}

// writeLine lists the line that starts at cell i and returns how many cells it covers.
func (l *listing) writeLine(out *bufio.Writer, i int) int {
	var text, raw string
	next := i + 1
	switch {
	case l.marks[i]&isCode != 0:
		var code []decoded
		code, next = l.decode(i)
		text, raw = l.format(code), strings.Trim(fmt.Sprintf("%08X", l.cells[i:next]), "[]")
	case l.cells[i] == 0:
		for next < len(l.cells) && l.cells[next] == 0 && l.marks[next]&isTarget == 0 {
			next++
		}
		text = fmt.Sprintf(".space %d", next-i)
	default:
		text, raw = ".cell "+formatNumber(l.cells[i]), fmt.Sprintf("%08X |%s|", l.cells[i], printable(l.cells[i]))
	}
	label := l.label(l.address(i))
	if label != "" {
		label += ":"
	}
	comment := strings.TrimSpace(fmt.Sprintf("%06X  %s", l.address(i), raw))
	fmt.Fprintf(out, "%-10s %-40s ; %s\n", label, text, comment)
	return next - i
}

func (l *listing) format(code []decoded) string {
	words := make([]string, len(code))
	for i, d := range code {
		words[i] = d.Name
		if d.Operand == LongLiteral || d.Operand == LongTarget {
			words[i] += ".L"
		}
		switch {
		case d.Operand == NoOperand:
		case !d.jumps():
			words[i] += " " + formatNumber(d.value)
		case l.label(d.value) != "":
			words[i] += " " + l.label(d.value)
		default:
			words[i] += fmt.Sprintf(" %#x", d.value)
		}
	}
	return strings.Join(words, "  ")
}

// formatNumber uses decimal for small numbers, and hexadecimal for what is
// more likely to be an address or a mask.
func formatNumber(x uint32) string {
	if n := int32(x); -1<<16 < n && n < 1<<16 {
		return strconv.Itoa(int(n))
	}
	return fmt.Sprintf("0x%X", x)
}

func printable(cell uint32) []byte {
	text := []byte("....")
	for i := range text {
		if b := byte(cell >> (8 * i)); ' ' <= b && b <= '~' {
			text[i] = b
		}
	}
	return text
}
