package machine

const maxNesting = 256

// A frame is what RUN or STEP saved. Keeping these in a slice, instead of
// recursing, lets a nested run be stopped, resumed and run by an engine.
type frame struct {
	registers           Registers
	throw, bad, address uint32
	single              bool // STEP
}

// Stepping reports whether the next cycle is the single one of a STEP
// instruction. An engine must leave that cycle to [Machine.Step].
func (m *Machine) Stepping() bool { return len(m.frames) > 0 && m.frames[len(m.frames)-1].single }

func (m *Machine) nest(single bool) {
	inner := Registers{A: m.item(0), EP: m.item(1), RP: m.item(2), SP: m.item(3)}
	if len(m.frames) == maxNesting {
		m.fault(NestedTooDeeply)
	}
	if !m.ok() {
		return
	}
	m.SP += 4 * cellSize
	m.frames = append(m.frames, frame{m.Registers, m.get(ThrowCell), m.get(BadCell), m.get(AddressCell), single})
	m.Registers = inner
}

// unnest returns from each RUN or STEP that the last cycle completed. There can
// be several, because the one cycle of a STEP may be a whole RUN or STEP.
func (m *Machine) unnest() {
	for len(m.frames) > 0 && (m.cycle.halted || m.Stepping()) {
		outer := m.frames[len(m.frames)-1]
		m.frames = m.frames[:len(m.frames)-1]
		m.Registers = outer.registers
		m.put(ThrowCell, outer.throw)
		m.put(BadCell, outer.bad)
		m.put(AddressCell, outer.address)
		m.SP -= cellSize // a good cell: nest popped it
		m.put(m.SP, uint32(m.cycle.reason))
		m.cycle = outcome{}
	}
}
