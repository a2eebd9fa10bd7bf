package oracle

import (
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

const maxNesting = 256

var effects = func() (table [isa.Count]effect) {
	for op := range table {
		info, _ := isa.Opcode(op).Info()
		table[op] = effect{uint32(info.In), uint32(info.Out), uint32(info.RIn), uint32(info.ROut)}
	}
	return table
}()

// predict works out which cells the next cycle reads, pops and writes, and
// where it leaves EP, SP and RP. It computes no results: the machine does that.
func (o *Oracle) predict(a uint32) {
	depth := len(o.outer)
	o.execute(isa.Opcode(a), uint32(int32(a)>>8))
	o.finish(depth)
}

// predictRaise accounts for a cycle in which a built-in routine has raised an exception.
func (o *Oracle) predictRaise() {
	o.fault(machine.InvalidAddress)
	o.finish(len(o.outer))
}

func (o *Oracle) finish(depth int) {
	if !o.ok() {
		o.raise()
	}
	o.extendStacks()
	if len(o.outer) == depth {
		o.unnest()
	}
}

func (o *Oracle) execute(op isa.Opcode, rest uint32) {
	switch op {
	case isa.Next, isa.NextFF:
		o.jump(o.ep)
	case isa.Drop, isa.Unloop:
		o.move(effects[op])
	case isa.Nip:
		o.item(0)
		o.move(effects[op])
	case isa.J:
		o.returnItem(2)
		o.move(effect{out: 1})
	case isa.QDup:
		if x := o.item(0); o.check(o.sp-4) && x != 0 {
			o.move(effect{out: 1})
		}
	case isa.Pick, isa.Roll:
		o.reachDown(op)
	case isa.Slash, isa.Mod, isa.SlashMod, isa.USlashMod, isa.SSlashRem:
		if divisor, _ := o.item(0), o.item(1); divisor == 0 {
			o.fault(machine.DivisionByZero)
		}
		o.move(effects[op])
	case isa.Fetch, isa.CFetch, isa.Store, isa.CStore, isa.PlusStore:
		o.accessMemory(op, 0)
	case isa.SPStore:
		if x := o.item(0); o.move(effects[op]) {
			o.sp, o.dataEnd = x, 0
		}
	case isa.RPStore:
		if x := o.item(0); o.move(effects[op]) {
			o.rp, o.returnEnd = x, 0
		}

	case isa.Literal:
		if o.read(o.ep); o.move(effects[op]) {
			o.ep += 4
		}
	case isa.LiteralI:
		o.transfer(op, o.ep)
	case isa.Branch, isa.QBranch, isa.Call, isa.Loop, isa.PlusLoop:
		if target := o.read(o.ep); o.branches(op) && o.ok() {
			o.jump(target)
		} else if o.ok() {
			o.ep += 4
		}
	case isa.BranchI, isa.QBranchI, isa.CallI, isa.LoopI, isa.PlusLoopI:
		if o.branches(op-1) && o.ok() {
			o.jump(o.ep + 4*rest)
		} else if o.ok() {
			o.jump(o.ep)
		}
	case isa.Execute:
		o.transfer(op, o.item(0))
	case isa.FetchExecute:
		o.transfer(op, o.read(o.item(0)))
	case isa.Exit:
		o.transfer(op, o.returnItem(0))

	case isa.Throw:
		o.throw()
	case isa.Halt:
		if o.cycle.halted = true; o.isCell(o.sp) {
			o.apply(effects[op])
		}
	case isa.Lib, isa.OS, isa.Link:
		o.callHost(op, rest)
	case isa.Run, isa.Step:
		o.nest(op == isa.Step)
	default:
		if int(op) >= isa.Count {
			o.fault(machine.IllegalOpcode)
		} else {
			o.apply(effects[op])
		}
	}
}

func (o *Oracle) transfer(op isa.Opcode, target uint32) {
	if o.move(effects[op]) {
		o.jump(target)
	}
}

// branches does what a branch does to the stacks, and reports whether it jumps.
func (o *Oracle) branches(op isa.Opcode) bool {
	e, jumps := effects[op], true
	switch op {
	case isa.QBranch:
		jumps = o.item(0) == 0
	case isa.Loop, isa.PlusLoop:
		n := uint32(1)
		if op == isa.PlusLoop {
			n = o.item(0)
		}
		if d := o.returnItem(0) - o.returnItem(1); int32(((d+n)^d)&(d^n)) < 0 {
			e.returnOut, jumps = 0, false
		}
	}
	o.move(e)
	return jumps
}

// accessMemory handles a fetch or a store whose operands lie under skip other items.
func (o *Oracle) accessMemory(op isa.Opcode, skip uint32) {
	e, addr := effects[op], o.item(skip)
	if e.in == 2 {
		o.item(skip + 1)
	}
	switch op {
	case isa.Fetch, isa.PlusStore:
		o.read(addr)
	case isa.CFetch:
		o.readByte(addr)
	case isa.Store:
		o.check(addr)
	default:
		o.checkByte(addr)
	}
	e.in += skip
	switch {
	case !o.move(e) || e.out == 1:
	case op == isa.CStore:
		o.writeByte(addr)
	default:
		o.write(addr)
	}
}

// reachDown handles PICK and ROLL. Whatever they reach is an item of the data
// stack, and so a shared cell if it is also on the return stack.
func (o *Oracle) reachDown(op isa.Opcode) {
	deepest := uint64(o.sp) + 4 + 4*uint64(o.item(0))
	if deepest >= uint64(o.size()) {
		o.fault(machine.InvalidAddress)
	}
	first := uint32(deepest)
	if op == isa.Roll {
		first = o.sp + 4
	}
	for addr := first; o.ok() && addr <= uint32(deepest); addr += 4 {
		if o.read(addr); o.rp <= addr && addr < o.returnEnd {
			o.doubt(addr)
		}
	}
	o.move(effects[op])
}

func (o *Oracle) raise() {
	code := o.cycle.raised
	if code == machine.InvalidAddress || code == machine.UnalignedAddress {
		o.write(machine.AddressCell)
	}
	if !o.isCell(o.sp - 4) {
		o.cycle.halted = true
		return
	}
	if o.shift(&o.sp, 0, 1); o.sp == machine.ThrowCell {
		o.write(machine.BadCell)
		o.cycle.halted = true // the handler is now the code, which is no address
		return
	}
	o.throw()
}

func (o *Oracle) throw() {
	o.write(machine.BadCell)
	// A handler written earlier in this same cycle is one that the oracle cannot see.
	if o.Unspecified[machine.ThrowCell/4] != 0 || o.cycle.wroteHandler {
		o.doubt(machine.ThrowCell)
	}
	handler := o.cells[machine.ThrowCell/4]
	if !o.isCell(handler) {
		o.cycle.halted = true
		return
	}
	if o.Unspecified[handler/4] != 0 {
		o.doubt(handler)
	}
	o.ep = handler + 4
}

// savedCells are the registers in memory that RUN and STEP save and restore.
var savedCells = [...]uint32{machine.ThrowCell, machine.BadCell, machine.AddressCell}

func (o *Oracle) nest(single bool) {
	o.item(0)
	inner := frame{ep: o.item(1), rp: o.item(2), sp: o.item(3), single: single}
	if len(o.outer) == maxNesting {
		o.fault(machine.NestedTooDeeply)
	}
	if !o.move(effect{in: 4}) {
		return
	}
	for _, addr := range savedCells {
		o.read(addr)
	}
	o.outer, o.frame = append(o.outer, o.frame), inner
}

func (o *Oracle) unnest() {
	for len(o.outer) > 0 && (o.cycle.halted || o.single) {
		last := len(o.outer) - 1
		o.frame, o.outer, o.cycle.halted = o.outer[last], o.outer[:last], false
		for _, addr := range savedCells {
			o.write(addr)
		}
		o.shift(&o.sp, 0, 1)
		o.extendStacks()
	}
}
