package isa

import (
	"encoding/binary"
	"errors"
	"fmt"
	"iter"
	"math"
	"strings"
)

type itemKind uint8

// The first four are instructions, by how the source asked for the operand to be encoded.
const (
	plain itemKind = iota // there is no operand
	automatic
	immediate
	long
	data       // one cell
	gap        // as many zero cells as the addend says
	definition // of a label
)

// item is one instruction, data cell, gap or label of a program.
type item struct {
	kind     itemKind
	op       Opcode // of an instruction with two forms, the long one
	hasLabel bool
	label    uint32 // an index into the entries of the labels
	addend   uint32

	slots   int  // see slotsThatFit
	widened bool // automatic: now long; immediate: now starts its own cell
}

func (it *item) isInstruction() bool  { return it.kind <= long }
func (it *item) mayBeImmediate() bool { return it.kind == automatic || it.kind == immediate }
func (it *item) isLong() bool         { return it.kind == long || it.kind == automatic && it.widened }

func (it *item) opcode() Opcode {
	if it.kind == plain || it.isLong() {
		return it.op
	}
	return it.op + 1
}

// A packed item starts with a tag, which has the kind in its lowest three bits.
// An opcode and varints for the label and the addend follow, where they apply.
const (
	kindMask    = 7
	slotsShift  = 3
	widenedBit  = 1 << 6
	hasLabelBit = 1 << 7
	maxPacked   = 2 + 2*binary.MaxVarintLen32
)

func (it *item) tag() byte {
	tag := byte(it.kind) | byte(it.slots)<<slotsShift
	if it.widened {
		tag |= widenedBit
	}
	if it.hasLabel {
		tag |= hasLabelBit
	}
	return tag
}

func (it *item) pack(code []byte) []byte {
	code = append(code, it.tag())
	if it.isInstruction() {
		code = append(code, byte(it.op))
	}
	if it.hasLabel {
		code = binary.AppendUvarint(code, uint64(it.label))
	}
	if it.kind != plain {
		code = binary.AppendVarint(code, int64(int32(it.addend)))
	}
	return code
}

func (it *item) unpack(code []byte) (rest []byte) {
	tag, code := code[0], code[1:]
	*it = item{kind: itemKind(tag & kindMask), slots: int(tag >> slotsShift & 7), widened: tag&widenedBit != 0, hasLabel: tag&hasLabelBit != 0}
	if it.isInstruction() {
		it.op, code = Opcode(code[0]), code[1:]
	}
	if it.hasLabel {
		label, n := binary.Uvarint(code)
		it.label, code = uint32(label), code[n:]
	}
	if it.kind != plain {
		addend, n := binary.Varint(code)
		it.addend, code = uint32(addend), code[n:]
	}
	return code
}

// A program is parsed source. An item can take as little as two bytes of
// source, so items are kept packed, and without their lines.
type program struct {
	source string
	origin uint32
	labels labels
	code   []byte
}

// newProgram parses twice: to learn the labels and the room needed, and then to pack the items.
func newProgram(source string, origin uint32) (*program, error) {
	if uint64(len(source)) >= math.MaxUint32 {
		return nil, errors.New("the source is larger than the limit of 4 GiB")
	}
	p := &program{source: source, origin: origin, labels: newLabels(source)}
	room, scratch := 0, make([]byte, 0, maxPacked)
	err := parse(source, origin, func(it item, name string, offset int) error {
		if name != "" {
			it.hasLabel, it.label = true, uint32(len(p.labels.entries))
			if strings.ContainsAny(name, "+-") {
				it.addend = math.MaxInt32
			}
		}
		room += len(it.pack(scratch))
		if it.kind == definition {
			return p.labels.define(name, offset)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	p.code = make([]byte, 0, room)
	return p, parse(source, origin, func(it item, name string, _ int) error {
		if name != "" && !p.labels.resolve(&it, name) {
			return fmt.Errorf("%.40q is neither a number nor a label", name)
		}
		p.code = it.pack(p.code)
		return nil
	})
}

// items visits every item with its index, and keeps changes to slots and widened.
func (p *program) items() iter.Seq2[int, *item] {
	return func(yield func(int, *item) bool) {
		var it item
		for i, code := 0, p.code; len(code) > 0; i++ {
			rest := it.unpack(code)
			if !yield(i, &it) {
				return
			}
			code[0], code = it.tag(), rest
		}
	}
}

// errorAt parses again to find the line of an item.
func (p *program) errorAt(index int, format string, args ...any) error {
	return parse(p.source, p.origin, func(item, string, int) error {
		if index--; index >= 0 {
			return nil
		}
		return fmt.Errorf(format, args...)
	})
}
