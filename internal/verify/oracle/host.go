package oracle

import (
	"context"

	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// The LINK handles of the probes.
const (
	LinkFetch = 1 // does what @ does
	LinkStore = 2 // does what ! does
)

// InstallProbes gives m host routines that see and change the stacks and code
// in the middle of a run: LinkFetch, LinkStore, and an OS that pushes RP.
func InstallProbes(m *machine.Machine) {
	m.SetOS(func(_ context.Context, m *machine.Machine) error { return m.Push(m.RP) })
	m.SetLink(LinkFetch, func(_ context.Context, m *machine.Machine) error {
		x, err := m.Pop()
		if err == nil {
			x, err = m.Load(x)
		}
		if err != nil {
			return err
		}
		return m.Push(x)
	})
	m.SetLink(LinkStore, func(_ context.Context, m *machine.Machine) error {
		addr, err := m.Pop()
		if err != nil {
			return err
		}
		x, err := m.Pop()
		if err != nil {
			return err
		}
		return m.Store(addr, x)
	})
}

// ExpectProbes tells o that its machine has had [InstallProbes].
func (o *Oracle) ExpectProbes() { o.probes = true }

// The library routines that touch more than the stack.
const (
	libOpen   = 4
	libRead   = 6
	libWrite  = 7
	libRename = 11
	libDelete = 12
)

// libraryEffects includes the routine's number among what is popped.
var libraryEffects = [...]effect{
	{in: 1, out: 1}, {in: 1}, {in: 2}, {in: 1, out: 1}, // BL CR EMIT KEY
	{in: 3, out: 2}, {in: 2, out: 1}, {in: 4, out: 2}, {in: 4, out: 1}, // open close read write
	{in: 2, out: 3}, {in: 4, out: 1}, {in: 2, out: 1}, // position seek flush
	{in: 3, out: 1}, {in: 2, out: 1}, // rename delete
}

func (o *Oracle) callHost(op isa.Opcode, rest uint32) {
	var n uint32
	if op != isa.OS {
		n = o.item(0)
	}
	switch {
	case op == isa.Lib && routines.Marked(rest) && routines.Numbered(n) != nil:
		o.callBuiltin(routines.Numbered(n))
	case op == isa.Lib && n < uint32(len(libraryEffects)):
		o.callLibrary(n)
	case op == isa.OS && o.probes:
		o.move(effect{out: 1})
	case op == isa.Link && o.probes && n == LinkFetch:
		o.accessMemory(isa.Fetch, 1)
	case op == isa.Link && o.probes && n == LinkStore:
		o.accessMemory(isa.Store, 1)
	default:
		o.fault(machine.NoRoutine)
	}
}

func (o *Oracle) callLibrary(n uint32) {
	switch n {
	case libOpen, libRename:
		o.readName(o.item(1))
		o.readName(o.item(2))
	case libDelete:
		o.readName(o.item(1))
	case libRead, libWrite:
		// How much a read will fill is not known yet, so its buffer counts as read too.
		size, addr := o.item(2), o.item(3)
		for i := uint32(0); i < size && o.ok(); i++ {
			o.readByte(addr + i)
		}
	}
	o.apply(libraryEffects[n])
}

// callBuiltin predicts a call that succeeds. What it writes is not known, and so stays as it was marked.
func (o *Oracle) callBuiltin(r *routines.Routine) {
	operand := func(i int) uint32 { return o.item(uint32(r.In - i)) }
	for _, block := range r.Reads {
		addr, size := operand(block.Address), operand(block.Length)
		for i := uint32(0); i < size && addr+i < o.size(); i++ {
			o.readByte(addr + i)
		}
	}
	o.cycle.mayRaise = true
	o.apply(effect{in: uint32(r.In + 1), out: uint32(r.Out)})
}

func (o *Oracle) readName(addr uint32) {
	for o.readByte(addr) != 0 {
		addr++
	}
}
