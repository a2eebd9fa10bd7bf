package meter

import "slices"

const (
	opLoop      = 0x03
	opIf        = 0x04
	opEnd       = 0x0B
	opCall      = 0x10
	opGlobalGet = 0x23
	opGlobalSet = 0x24
	opConst     = 0x41
	opLess      = 0x48
	opSub       = 0x6B
	opShift     = 0x76

	typeI32  = 0x7F
	typeNone = 0x40

	maxLocals = 50_000
)

// A metering is the code that is added to one module.
type metering struct {
	fuel uint32 // the index of a global; the next holds a length for a moment
	tick []byte // spends 1
	bulk []byte // spends a sixteenth of the length on top of the stack
}

func newMetering(fuel, refuel uint32) metering {
	get, set := appendUint([]byte{opGlobalGet}, fuel), appendUint([]byte{opGlobalSet}, fuel)
	getLength, setLength := appendUint([]byte{opGlobalGet}, fuel+1), appendUint([]byte{opGlobalSet}, fuel+1)
	spend := slices.Concat([]byte{opSub}, set,
		get, []byte{opConst, 0, opLess, opIf, typeNone}, get, appendUint([]byte{opCall}, refuel), []byte{opEnd})
	return metering{
		fuel: fuel,
		tick: slices.Concat(get, []byte{opConst, 1}, spend),
		bulk: slices.Concat(setLength, get, getLength, []byte{opConst, 4, opShift}, spend, getLength),
	}
}

// function copies a function's body, spending fuel on entry, in each pass of a
// loop and before each bulk instruction.
func (m metering) function(r *reader) []byte {
	body := r.rest
	var locals uint64
	r.each(func() {
		locals += uint64(r.uint())
		r.valueType()
	})
	if locals > maxLocals {
		r.fail("a function has more than %d locals", maxLocals)
	}
	code := slices.Concat(body[:len(body)-len(r.rest)], m.tick)
	for len(r.rest) > 0 {
		start := r.rest
		op, bulk := r.instruction(m.fuel)
		if bulk {
			code = append(code, m.bulk...)
		}
		if code = append(code, start[:len(start)-len(r.rest)]...); op == opLoop {
			code = append(code, m.tick...)
		}
	}
	return code
}

func (r *reader) valueType() byte {
	t := r.byte()
	if (t < 0x7B || t > typeI32) && t != 0x70 && t != 0x6F {
		r.fail("type %#x is not in WebAssembly 2.0", t)
	}
	return t
}

// instruction skips one instruction of WebAssembly 2.0. A bulk one takes time in
// proportion to the number on top of the stack.
func (r *reader) instruction(globals uint32) (op byte, bulk bool) {
	switch op = r.byte(); {
	case op == opGlobalGet, op == opGlobalSet:
		if index := r.uint(); index >= globals { // it would be the fuel
			r.fail("global %d does not exist", index)
		}
	case op >= 0x02 && op <= opIf: // the type of a block
		if len(r.rest) > 0 && r.rest[0] > typeNone && r.rest[0] < 0x80 {
			r.valueType()
		} else {
			r.skipNumbers(1)
		}
	case op <= 0x01, op == 0x05, op == opEnd, op == 0x0F, op == 0x1A, op == 0x1B, op >= 0x45 && op <= 0xC4, op == 0xD1:
	case op == 0x0C, op == 0x0D, op == opCall, op >= 0x20 && op <= 0x26, op >= 0x3F && op <= 0x42, op == 0xD0, op == 0xD2:
		r.skipNumbers(1)
	case op == 0x11, op >= 0x28 && op <= 0x3E:
		r.skipNumbers(2)
	case op == 0x0E: // br_table
		r.each(func() { r.uint() })
		r.uint()
	case op == 0x1C: // select with types
		r.each(func() { r.valueType() })
	case op == 0x43:
		r.take(4)
	case op == 0x44:
		r.take(8)
	case op == 0xFC:
		return op, r.tableOrMemoryInstruction()
	case op == 0xFD:
		r.vectorInstruction()
	default:
		r.fail("instruction %#x is not in WebAssembly 2.0", op)
	}
	return op, false
}

func (r *reader) tableOrMemoryInstruction() (bulk bool) {
	switch op := r.uint(); op {
	case 0, 1, 2, 3, 4, 5, 6, 7: // saturating conversions
	case 8, 10, 12, 14: // init and copy
		r.skipNumbers(2)
		return true
	case 11, 15, 17: // fill and grow
		r.skipNumbers(1)
		return true
	case 9, 13, 16: // drop and size
		r.skipNumbers(1)
	default:
		r.fail("instruction 0xfc %d is not in WebAssembly 2.0", op)
	}
	return false
}

func (r *reader) vectorInstruction() {
	switch op := r.uint(); {
	case op <= 11, op == 92, op == 93: // loads and stores
		r.skipNumbers(2)
	case op == 12, op == 13: // a constant, or a shuffle
		r.take(16)
	case op >= 21 && op <= 34: // one lane
		r.take(1)
	case op >= 84 && op <= 91: // one lane in memory
		r.skipNumbers(2)
		r.take(1)
	case op > 255:
		r.fail("instruction 0xfd %d is not in WebAssembly 2.0", op)
	}
}

// constant skips a constant expression, which can use no global since none is imported.
func (r *reader) constant() {
	for r.err == nil {
		if op, _ := r.instruction(0); op == opEnd {
			return
		}
	}
}
