package machine

// These are the reference's tools. Each notes a bad address as a fault, and
// none changes anything once there is a fault, so an instruction that raises
// leaves its operands where they were.

func (m *Machine) check(addr uint32) bool {
	code := m.cellFault(addr)
	if code != 0 {
		m.addressFault(code, addr)
	}
	return code == 0
}

func (m *Machine) checkByte(addr uint32) bool {
	if addr >= m.Size() {
		m.addressFault(InvalidAddress, addr)
	}
	return m.ok()
}

func (m *Machine) get(addr uint32) uint32 {
	if !m.check(addr) {
		return 0
	}
	return m.cells[addr/cellSize]
}

// item and returnItem read the nth item of a stack; the top is item 0.
func (m *Machine) item(n uint32) uint32       { return m.get(m.SP + n*cellSize) }
func (m *Machine) returnItem(n uint32) uint32 { return m.get(m.RP + n*cellSize) }

// replace pops n items from the data stack and pushes results, the last on top.
func (m *Machine) replace(n uint32, results ...uint32) bool {
	return m.replaceOn(&m.SP, n, results)
}

func (m *Machine) replaceReturn(n uint32, results ...uint32) bool {
	return m.replaceOn(&m.RP, n, results)
}

func (m *Machine) replaceOn(pointer *uint32, n uint32, results []uint32) bool {
	base := *pointer + n*cellSize
	for i := range results {
		m.check(base - uint32(i+1)*cellSize)
	}
	if !m.ok() {
		return false
	}
	for _, x := range results {
		base -= cellSize
		m.put(base, x)
	}
	*pointer = base
	return true
}

func (m *Machine) fetch() {
	if cell := m.get(m.EP); m.ok() {
		m.EP, m.A = m.EP+cellSize, cell
	}
}

func (m *Machine) jump(target uint32) {
	m.EP = target
	m.fetch()
}
