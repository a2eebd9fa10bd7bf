package machine

import "github.com/beetlelab/beetle/isa"

func (m *Machine) longBranch(op isa.Opcode) {
	target := m.get(m.EP)
	jumps := m.decide(op, m.EP+cellSize)
	switch {
	case !m.ok():
	case jumps:
		m.jump(target)
	default:
		m.EP += cellSize
	}
}

// immediateBranch takes the opcode of the long form.
func (m *Machine) immediateBranch(op isa.Opcode) {
	jumps := m.decide(op, m.EP)
	switch {
	case !m.ok():
	case jumps:
		m.jump(m.EP + m.A*cellSize)
	default:
		m.fetch()
	}
}

// decide does what both forms of a branch do to the stacks, and reports whether to jump.
func (m *Machine) decide(op isa.Opcode, returnAddress uint32) bool {
	switch op {
	case isa.QBranch:
		flag := m.item(0)
		m.replace(1)
		return flag == 0
	case isa.Call:
		m.replaceReturn(0, returnAddress)
	case isa.Loop:
		return m.loop(1)
	case isa.PlusLoop:
		again := m.loop(m.item(0))
		m.replace(1)
		return again
	}
	return true
}

func (m *Machine) loop(n uint32) (again bool) {
	index, limit := m.returnItem(0), m.returnItem(1)
	if d := index - limit; int32(((d+n)^d)&(d^n)) < 0 {
		m.replaceReturn(2)
		return false
	}
	m.replaceReturn(1, index+n)
	return true
}

func (m *Machine) executeToken(xt uint32) {
	if m.replaceReturn(0, m.EP) {
		m.replace(1)
		m.jump(xt)
	}
}
