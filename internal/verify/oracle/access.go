package oracle

import "github.com/beetlelab/beetle/machine"

// These mirror the ways in which an instruction touches memory. As in the
// machine, nothing changes once a fault has been noted.

func (o *Oracle) ok() bool { return o.cycle.raised == 0 }

func (o *Oracle) fault(code machine.Exception) {
	if o.ok() {
		o.cycle.raised = code
	}
}

func (o *Oracle) checkByte(addr uint32) bool {
	if addr >= o.size() {
		o.fault(machine.InvalidAddress)
	}
	return o.ok()
}

func (o *Oracle) check(addr uint32) bool {
	if o.checkByte(addr) && addr%4 != 0 {
		o.fault(machine.UnalignedAddress)
	}
	return o.ok()
}

// read returns what the cell held when the cycle began.
func (o *Oracle) read(addr uint32) uint32 {
	if !o.check(addr) {
		return 0
	}
	if o.Unspecified[addr/4] != 0 {
		o.doubt(addr)
	}
	return o.cells[addr/4]
}

func (o *Oracle) readByte(addr uint32) byte {
	if !o.checkByte(addr) {
		return 0
	}
	if o.Unspecified[addr/4]>>(addr%4)&1 != 0 {
		o.doubt(addr)
	}
	return byte(o.cells[addr/4] >> (addr % 4 * 8))
}

func (o *Oracle) write(addr uint32) {
	o.mark(addr, 0)
	o.cycle.wroteHandler = o.cycle.wroteHandler || addr == machine.ThrowCell
}

func (o *Oracle) writeByte(addr uint32) { o.mark(addr, o.Unspecified[addr/4]&^(1<<(addr%4))) }

func (o *Oracle) item(n uint32) uint32       { return o.read(o.sp + 4*n) }
func (o *Oracle) returnItem(n uint32) uint32 { return o.read(o.rp + 4*n) }

// effect counts the items that an instruction pops and then pushes.
type effect struct{ in, out, returnIn, returnOut uint32 }

// apply reads the items that e pops, then moves the stacks.
func (o *Oracle) apply(e effect) bool {
	for n := range e.in {
		o.item(n)
	}
	for n := range e.returnIn {
		o.returnItem(n)
	}
	return o.move(e)
}

func (o *Oracle) move(e effect) bool {
	for n := range e.out {
		o.check(o.sp + 4*(e.in-n-1))
	}
	for n := range e.returnOut {
		o.check(o.rp + 4*(e.returnIn-n-1))
	}
	if !o.ok() {
		return false
	}
	o.shift(&o.sp, e.in, e.out)
	o.shift(&o.rp, e.returnIn, e.returnOut)
	return true
}

func (o *Oracle) shift(pointer *uint32, pops, pushes uint32) {
	for n := range pops {
		if n+pushes < pops && o.isCell(*pointer) {
			o.mark(*pointer, WholeCell)
		}
		*pointer += 4
	}
	for range pushes {
		*pointer -= 4
		o.write(*pointer)
	}
}

func (o *Oracle) jump(target uint32) {
	o.ep = target
	if o.read(target); o.ok() {
		o.ep += 4
	}
}
