package minimal

import "slices"

// An instruction is a primitive, or a derived word that can be promoted to one.
type instruction struct {
	name      string
	transfers string // for the trace
	perform   func(m *Machine)
}

const primitives = 8

func flag(b bool) uint32 {
	if b {
		return ^uint32(0)
	}
	return 0
}

func unary(name string, f func(x uint32) uint32) instruction {
	return instruction{name, name + "(tos) -> tos", func(m *Machine) { m.need(1); m.TOS = f(m.TOS) }}
}

func binary(name string, f func(a, b uint32) uint32) instruction {
	return instruction{name, name + "(pop(ps), tos) -> tos", func(m *Machine) { b := m.pop(); m.need(1); m.TOS = f(m.TOS, b) }}
}

// shuffle takes some items, and pushes those with the given numbers; 0 is the deepest.
func shuffle(name string, takes int, gives ...int) instruction {
	return instruction{name, "rearrange tos and ps", func(m *Machine) {
		var items [3]uint32
		for i := takes - 1; i >= 0; i-- {
			items[i] = m.pop()
		}
		for _, i := range gives {
			m.push(items[i])
		}
	}}
}

func division(name string, signed, remainder, quotient bool) instruction {
	return instruction{name, "divide pop(ps) by tos", func(m *Machine) {
		divisor, n := int64(m.pop()), int64(m.pop())
		if signed {
			divisor, n = int64(int32(divisor)), int64(int32(n))
		}
		if divisor == 0 {
			m.fail("division by zero")
			return
		}
		r := (n%divisor + divisor) % divisor
		if remainder {
			m.push(uint32(r))
		}
		if quotient {
			m.push(uint32((n - r) / divisor))
		}
	}}
}

// instructions starts with the primitives. An opcode is an index.
var instructions = []instruction{
	{"1+", "tos + 1 -> tos", func(m *Machine) { m.need(1); m.TOS++ }},
	{"0=", "tos = 0 -> tos", func(m *Machine) { m.need(1); m.TOS = flag(m.TOS == 0) }},
	binary("nand", func(a, b uint32) uint32 { return ^(a & b) }),
	{">r", "tos -> push(rs), pop(ps) -> tos", func(m *Machine) { m.pushReturn(m.pop()) }},
	{"r>", "pop(rs) -> tos, tos -> push(ps)", func(m *Machine) { m.push(m.popReturn()) }},
	{"@", "tos -> ma, mm[ma] -> md, md -> tos", func(m *Machine) { m.need(1); m.TOS = m.read(m.TOS) }},
	{"!", "tos -> ma, pop(ps) -> md, md -> mm[ma]; pop(ps) -> tos", func(m *Machine) {
		addr := m.pop()
		m.write(addr, m.pop())
		m.Phases++
	}},
	{"exit", "pop(rs) -> ip", func(m *Machine) { m.IP = m.popReturn() }},

	{"(variable)", "ip -> tos, tos -> push(ps), pop(rs) -> ip", func(m *Machine) { m.push(m.IP); m.IP = m.popReturn() }},
	{"(constant)", "mm[ip] -> tos, tos -> push(ps), pop(rs) -> ip", func(m *Machine) { m.push(m.read(m.IP)); m.IP = m.popReturn() }},
	{"(literal)", "mm[ip] -> tos, tos -> push(ps)", func(m *Machine) { m.push(m.read(m.IP)); m.IP += cellSize }},
	{"(branch)", "mm[ip] -> ip", func(m *Machine) { m.IP = m.read(m.IP) }},
	{"(?branch)", "mm[ip] -> ip if tos = 0, pop(ps) -> tos", func(m *Machine) {
		target := m.read(m.IP)
		if m.IP += cellSize; m.pop() == 0 {
			m.IP = target
		}
	}},
	{"r@", "top(rs) -> tos, tos -> push(ps)", func(m *Machine) { x := m.popReturn(); m.pushReturn(x); m.push(x) }},
	{"?dup", "tos -> push(ps) if tos <> 0", func(m *Machine) {
		if m.need(1); m.TOS != 0 {
			m.push(m.TOS)
		}
	}},
	{"+!", "mm[tos] + pop(ps) -> mm[tos]; pop(ps) -> tos", func(m *Machine) {
		addr := m.pop()
		m.write(addr, m.read(addr)+m.pop())
		m.Phases += 2
	}},
	shuffle("drop", 1), shuffle("dup", 1, 0, 0), shuffle("swap", 2, 1, 0), shuffle("nip", 2, 1),
	shuffle("over", 2, 0, 1, 0), shuffle("tuck", 2, 1, 0, 1), shuffle("rot", 3, 1, 2, 0),
	unary("invert", func(x uint32) uint32 { return ^x }),
	unary("cell+", func(x uint32) uint32 { return x + cellSize }),
	unary("cells", func(x uint32) uint32 { return x * cellSize }),
	unary("1-", func(x uint32) uint32 { return x - 1 }),
	unary("2*", func(x uint32) uint32 { return x * 2 }),
	unary("negate", func(x uint32) uint32 { return -x }),
	unary("abs", func(x uint32) uint32 { return uint32(max(int32(x), -int32(x))) }),
	unary("0<>", func(x uint32) uint32 { return flag(x != 0) }),
	unary("0<", func(x uint32) uint32 { return flag(int32(x) < 0) }),
	unary("0>", func(x uint32) uint32 { return flag(int32(x) > 0) }),
	binary("and", func(a, b uint32) uint32 { return a & b }),
	binary("or", func(a, b uint32) uint32 { return a | b }),
	binary("xor", func(a, b uint32) uint32 { return a ^ b }),
	binary("+", func(a, b uint32) uint32 { return a + b }),
	binary("-", func(a, b uint32) uint32 { return a - b }),
	binary("*", func(a, b uint32) uint32 { return a * b }),
	binary("=", func(a, b uint32) uint32 { return flag(a == b) }),
	binary("<>", func(a, b uint32) uint32 { return flag(a != b) }),
	binary("<", func(a, b uint32) uint32 { return flag(int32(a) < int32(b)) }),
	binary(">", func(a, b uint32) uint32 { return flag(int32(a) > int32(b)) }),
	binary("u<", func(a, b uint32) uint32 { return flag(a < b) }),
	binary("u>", func(a, b uint32) uint32 { return flag(a > b) }),
	binary("min", func(a, b uint32) uint32 { return uint32(min(int32(a), int32(b))) }),
	binary("max", func(a, b uint32) uint32 { return uint32(max(int32(a), int32(b))) }),
	division("u/mod", false, true, true), division("/mod", true, true, true),
	division("/", true, false, true), division("mod", true, true, false),
}

func opcode(name string) int {
	return slices.IndexFunc(instructions, func(in instruction) bool { return in.name == name })
}
