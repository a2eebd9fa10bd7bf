package machine

import "github.com/beetlelab/beetle/isa"

// execute is the reference meaning of every instruction that does not call the host.
func (m *Machine) execute(op isa.Opcode) {
	switch op {
	case isa.Next, isa.NextFF:
		m.fetch()

	case isa.Dup:
		m.replace(0, m.item(0))
	case isa.Drop:
		m.replace(1)
	case isa.Swap:
		m.replace(2, m.item(0), m.item(1))
	case isa.Over:
		m.replace(0, m.item(1))
	case isa.Rot:
		c, b, a := m.item(0), m.item(1), m.item(2)
		m.replace(3, b, c, a)
	case isa.MinusRot:
		c, b, a := m.item(0), m.item(1), m.item(2)
		m.replace(3, c, a, b)
	case isa.Tuck:
		b, a := m.item(0), m.item(1)
		m.replace(2, b, a, b)
	case isa.Nip:
		m.replace(2, m.item(0))
	case isa.Pick:
		m.replace(1, m.get(m.deepItem()))
	case isa.Roll:
		m.roll()
	case isa.QDup:
		if a := m.item(0); m.check(m.SP-cellSize) && a != 0 {
			m.replace(0, a)
		}
	case isa.ToR:
		m.replaceReturn(0, m.item(0))
		m.replace(1)
	case isa.RFrom:
		m.replace(0, m.returnItem(0))
		m.replaceReturn(1)
	case isa.RFetch:
		m.replace(0, m.returnItem(0))
	case isa.J:
		m.replace(0, m.returnItem(2))
	case isa.Do:
		index, limit := m.item(0), m.item(1)
		m.replaceReturn(0, limit, index)
		m.replace(2)
	case isa.Unloop:
		m.replaceReturn(2)

	case isa.Zero:
		m.replace(0, 0)
	case isa.One:
		m.replace(0, 1)
	case isa.MinusOne:
		m.replace(0, ^uint32(0))
	case isa.Cell:
		m.replace(0, cellSize)
	case isa.MinusCell:
		m.replace(0, ^uint32(cellSize-1))
	case isa.Literal:
		if m.replace(0, m.get(m.EP)) {
			m.EP += cellSize
		}
	case isa.LiteralI:
		if m.replace(0, m.A) {
			m.fetch()
		}
	case isa.Create:
		m.replace(0, m.EP)

	case isa.ZeroLess, isa.ZeroGreater, isa.ZeroEqual, isa.ZeroNotEqual, isa.OnePlus, isa.OneMinus,
		isa.CellPlus, isa.CellMinus, isa.TwoSlash, isa.Cells, isa.Abs, isa.Negate, isa.Invert,
		isa.OneLShift, isa.OneRShift:
		m.replace(1, uint32(monadic(op, int32(m.item(0)))))
	case isa.Less, isa.Greater, isa.Equal, isa.NotEqual, isa.ULess, isa.UGreater, isa.Plus, isa.Minus,
		isa.SwapMinus, isa.Star, isa.Max, isa.Min, isa.And, isa.Or, isa.Xor, isa.LShift, isa.RShift:
		b, a := m.item(0), m.item(1)
		m.replace(2, uint32(dyadic(op, int32(a), int32(b))))
	case isa.Slash, isa.Mod, isa.SlashMod, isa.USlashMod, isa.SSlashRem:
		m.divide(op)

	case isa.Fetch:
		m.replace(1, m.get(m.item(0)))
	case isa.Store:
		if addr, x := m.item(0), m.item(1); m.check(addr) && m.replace(2) {
			m.put(addr, x)
		}
	case isa.PlusStore:
		addr, n := m.item(0), m.item(1)
		if old := m.get(addr); m.replace(2) {
			m.put(addr, old+n)
		}
	case isa.CFetch:
		if addr := m.item(0); m.checkByte(addr) {
			m.replace(1, uint32(m.byteAt(addr)))
		}
	case isa.CStore:
		if addr, x := m.item(0), m.item(1); m.checkByte(addr) && m.replace(2) {
			m.putByte(addr, byte(x))
		}

	case isa.SPFetch:
		m.replace(0, m.SP)
	case isa.SPStore:
		if x := m.item(0); m.ok() {
			m.SP = x
		}
	case isa.RPFetch:
		m.replace(0, m.RP)
	case isa.RPStore:
		if x := m.item(0); m.replace(1) {
			m.RP = x
		}

	case isa.Branch, isa.QBranch, isa.Call, isa.Loop, isa.PlusLoop:
		m.longBranch(op)
	case isa.BranchI, isa.QBranchI, isa.CallI, isa.LoopI, isa.PlusLoopI:
		m.immediateBranch(op - 1)
	case isa.Execute:
		m.executeToken(m.item(0))
	case isa.FetchExecute:
		m.executeToken(m.get(m.item(0)))
	case isa.Exit:
		if target := m.returnItem(0); m.replaceReturn(1) {
			m.jump(target)
		}

	case isa.Throw:
		m.throw()
	case isa.Halt:
		if m.cellFault(m.SP) != 0 {
			m.halt(int32(InvalidStack))
			return
		}
		m.halt(int32(m.item(0)))
		m.SP += cellSize
	case isa.Run, isa.Step:
		m.nest(op == isa.Step)
	default:
		m.fault(IllegalOpcode)
	}
}

// deepItem returns the address of the item that PICK or ROLL names.
func (m *Machine) deepItem() uint32 {
	addr := uint64(m.SP) + cellSize + uint64(m.item(0))*cellSize
	if addr >= uint64(m.Size()) {
		m.addressFault(InvalidAddress, uint32(addr))
	}
	return uint32(addr)
}

func (m *Machine) roll() {
	addr := m.deepItem()
	x := m.get(addr)
	if !m.replace(1) {
		return
	}
	for ; addr > m.SP; addr -= cellSize {
		m.put(addr, m.get(addr-cellSize))
	}
	m.put(m.SP, x)
}
