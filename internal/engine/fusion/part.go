// Package fusion is what the fused engines share: the way in which a trace is
// cut into superinstructions.
//
// A trace is first spelled in parts. That alphabet hides differences which only a
// constant makes: 1+, CELL- and "7 -" are all the part #+, which adds its operand.
// So one superinstruction serves many sequences. A [Table] lists the sequences of
// parts that an engine has code for, and covers a trace with as few as it can.
package fusion

import (
	"fmt"
	"strings"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/isa"
)

// A Part is an opcode, or a literal followed by an opcode that consumes it.
type Part byte

const withLiteral Part = 0x80

// Leave is the part that stops a thread.
const Leave = Part(codecache.Leave)

// Literal returns the part for a literal followed by op, if there is one.
func Literal(op isa.Opcode) (Part, bool) {
	switch op {
	case isa.Plus, isa.SwapMinus, isa.Star, isa.Slash, isa.Mod, isa.SlashMod, isa.Max, isa.Min,
		isa.And, isa.Or, isa.Xor, isa.LShift, isa.RShift,
		isa.Less, isa.Greater, isa.Equal, isa.NotEqual, isa.ULess, isa.UGreater, isa.Pick:
		return Part(op) | withLiteral, true
	}
	return 0, false
}

// Ops returns the instructions that p stands for.
func (p Part) Ops() []isa.Opcode {
	if p&withLiteral != 0 && p != Leave {
		return []isa.Opcode{isa.Literal, isa.Opcode(p &^ withLiteral)}
	}
	return []isa.Opcode{isa.Opcode(p)}
}

// A Sequence is a string of parts.
type Sequence string

// Ops returns the instructions that s stands for.
func (s Sequence) Ops() (ops []isa.Opcode) {
	for _, p := range []Part(s) {
		ops = append(ops, p.Ops()...)
	}
	return ops
}

// String writes # for a literal, as in "DUP #< ?BRANCH".
func (s Sequence) String() string {
	var names []string
	for _, p := range []Part(s) {
		name := ""
		for _, op := range p.Ops() {
			name += strings.Replace(nameOf(op), isa.Literal.String(), "#", 1)
		}
		names = append(names, name)
	}
	return strings.Join(names, " ")
}

func nameOf(op isa.Opcode) string {
	if n := uint32(op) - uint32(isa.Count) + routines.UMStar; routines.IsArithmetic(n) {
		return strings.ToUpper(routines.Numbered(n).Name)
	}
	return op.String()
}

// Parse reads what [Sequence.String] writes.
func Parse(text string) (Sequence, error) {
	var parts []Part
	for _, name := range strings.Fields(text) {
		rest, literal := strings.CutPrefix(name, "#")
		op, ok := isa.Lookup(rest)
		part := Part(op)
		if rest == "" {
			part, ok = Part(isa.Literal), true
		} else if literal && ok {
			part, ok = Literal(op)
		}
		if !ok {
			return "", fmt.Errorf("%q is not a part of a superinstruction", name)
		}
		parts = append(parts, part)
	}
	return Sequence(parts), nil
}

// A respelling says that an opcode is short for a literal and then op. If op
// is (LITERAL), it is short for the literal alone.
type respelling struct {
	value int32
	op    isa.Opcode
}

var respellings = [256]respelling{
	isa.Zero: {0, isa.Literal}, isa.One: {1, isa.Literal}, isa.MinusOne: {-1, isa.Literal},
	isa.Cell: {4, isa.Literal}, isa.MinusCell: {-4, isa.Literal},
	isa.OnePlus: {1, isa.Plus}, isa.OneMinus: {-1, isa.Plus}, isa.CellPlus: {4, isa.Plus}, isa.CellMinus: {-4, isa.Plus},
	isa.Cells: {4, isa.Star}, isa.OneLShift: {2, isa.Star}, isa.Negate: {0, isa.SwapMinus},
	isa.OneRShift: {1, isa.RShift}, isa.Invert: {-1, isa.Xor},
	isa.ZeroLess: {0, isa.Less}, isa.ZeroGreater: {0, isa.Greater}, isa.ZeroEqual: {0, isa.Equal}, isa.ZeroNotEqual: {0, isa.NotEqual},
}

// Respelled reports whether op never appears as a part of its own.
func Respelled(op isa.Opcode) bool { return respellings[op].op != isa.Next }

// firstPart returns the part that instrs start with, its literal if it has one,
// and how many instructions it covers.
func firstPart(instrs []codecache.Instr) (part Part, literal uint32, count int) {
	op, literal := instrs[0].Op, instrs[0].Operand
	if Respelled(op) {
		op, literal = respellings[op].op, uint32(respellings[op].value)
		if op != isa.Literal {
			return Part(op) | withLiteral, literal, 1
		}
	}
	if op == isa.Literal && len(instrs) > 1 {
		if instrs[1].Op == isa.Minus {
			return Part(isa.Plus) | withLiteral, -literal, 2
		}
		if part, ok := Literal(instrs[1].Op); ok {
			return part, literal, 2
		}
	}
	return Part(op), literal, 1
}

// Spell returns instrs as parts, with their literals and return addresses in order.
func Spell(instrs []codecache.Instr) (s Sequence, operands []uint32) {
	parts := make([]Part, 0, 16)
	for len(instrs) > 0 {
		part, literal, count := firstPart(instrs)
		if codecache.IsCall(instrs[0].Op) {
			operands = append(operands, instrs[0].Here)
		} else if part.Ops()[0] == isa.Literal {
			operands = append(operands, literal)
		}
		parts, instrs = append(parts, part), instrs[count:]
	}
	return Sequence(parts), operands
}
