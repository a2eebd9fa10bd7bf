package machine

import "github.com/beetlelab/beetle/isa"

func flag(b bool) int32 {
	if b {
		return -1
	}
	return 0
}

func monadic(op isa.Opcode, a int32) int32 {
	switch op {
	case isa.ZeroLess:
		return flag(a < 0)
	case isa.ZeroGreater:
		return flag(a > 0)
	case isa.ZeroEqual:
		return flag(a == 0)
	case isa.ZeroNotEqual:
		return flag(a != 0)
	case isa.OnePlus:
		return a + 1
	case isa.OneMinus:
		return a - 1
	case isa.CellPlus:
		return a + cellSize
	case isa.CellMinus:
		return a - cellSize
	case isa.TwoSlash:
		return a >> 1
	case isa.Cells:
		return a * cellSize
	case isa.Abs:
		return max(a, -a)
	case isa.Negate:
		return -a
	case isa.Invert:
		return ^a
	case isa.OneLShift:
		return a << 1
	default: // 1RSHIFT
		return int32(uint32(a) >> 1)
	}
}

func dyadic(op isa.Opcode, a, b int32) int32 {
	switch op {
	case isa.Less:
		return flag(a < b)
	case isa.Greater:
		return flag(a > b)
	case isa.Equal:
		return flag(a == b)
	case isa.NotEqual:
		return flag(a != b)
	case isa.ULess:
		return flag(uint32(a) < uint32(b))
	case isa.UGreater:
		return flag(uint32(a) > uint32(b))
	case isa.Plus:
		return a + b
	case isa.Minus:
		return a - b
	case isa.SwapMinus:
		return b - a
	case isa.Star:
		return a * b
	case isa.Max:
		return max(a, b)
	case isa.Min:
		return min(a, b)
	case isa.And:
		return a & b
	case isa.Or:
		return a | b
	case isa.Xor:
		return a ^ b
	case isa.LShift:
		return a << uint32(b)
	default: // RSHIFT
		return int32(uint32(a) >> uint32(b))
	}
}

func (m *Machine) divide(op isa.Opcode) {
	b, a := m.item(0), m.item(1)
	if b == 0 {
		m.fault(DivisionByZero)
		return
	}
	// Go defines the overflowing division as Beetle does: -2³¹ remainder 0.
	quotient, remainder := uint32(int32(a)/int32(b)), uint32(int32(a)%int32(b))
	switch {
	case op == isa.USlashMod:
		quotient, remainder = a/b, a%b
	case op != isa.SSlashRem && remainder != 0 && int32(remainder^b) < 0:
		quotient, remainder = quotient-1, remainder+b
	}
	switch op {
	case isa.Slash:
		m.replace(2, quotient)
	case isa.Mod:
		m.replace(2, remainder)
	default:
		m.replace(2, remainder, quotient)
	}
}
