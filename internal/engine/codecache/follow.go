package codecache

import (
	"sort"

	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// A Hop is a thread's move from one instruction to the next. From is nil when
// the thread is entered. To is never inside a superinstruction.
type Hop struct {
	From, To *Instr
	Taken    bool // From has jumped
}

// A Jumper is a Thread that knows which jumps its code makes.
type Jumper interface {
	// Jumps returns a function that reports the jumps of each hop.
	Jumps(report func(layout.Jump)) func(Hop)
}

// OneJump implements [Jumper] for a loop in Go, which makes every dispatch from
// one place but the first, which it makes from entry. code numbers what runs an instruction.
func OneJump(report func(layout.Jump), entry uint32, code func(*Instr) uint32) func(Hop) {
	return func(hop Hop) {
		jump := layout.Jump{Site: layout.SharedSite, Target: code(hop.To)}
		if hop.From == nil {
			jump.Site = entry
		}
		report(jump)
	}
}

// OpcodeOf numbers the code of a thread that has one piece of it for each opcode.
func OpcodeOf(in *Instr) uint32 { return uint32(in.Op) }

// FollowCells implements [layout.Follower] for a loop in Go that runs bForth as
// it stands, and so dispatches every opcode, NEXT included.
func FollowCells(m *machine.Machine, report func(layout.Jump), entry uint32) func() {
	site := entry
	return func() {
		op, next := isa.Opcode(m.A), uint32(layout.SharedSite)
		if op == isa.NextFF {
			op = isa.Next
		} else if ForReference(op) {
			op, next = Leave, entry
		}
		report(layout.Jump{Site: site, Target: uint32(op)})
		site = next
	}
}

// Follower returns c as a [layout.Follower], or nil if its thread is not a [Jumper].
func (c *Cache) Follower() layout.Follower {
	if jumper, ok := c.thread.(Jumper); ok {
		return &follower{Cache: c, jumper: jumper}
	}
	return nil
}

const outside = -1

// A follower keeps the place in the thread that corresponds to the machine's
// registers. It has the cache translate whatever running would.
type follower struct {
	*Cache
	jumper Jumper
	hop    func(Hop)

	at      int     // in instrs: the last instruction that ran, or outside
	top, rp uint32  // the top of the data stack and RP, before it ran
	indexes []int32 // by cell: 1 + the index of its entry, once that is known
}

func (f *follower) Follow(_ *machine.Machine, report func(layout.Jump)) func() {
	f.hop, f.at = f.jumper.Jumps(report), outside
	return f.before
}

func (f *follower) before() {
	m := f.m
	if f.stale || len(f.instrs) >= f.options.MaxInstructions {
		f.flush()
		clear(f.indexes)
		f.at = outside
	}
	switch {
	case f.at == outside || f.instrs[f.at].Op == Leave:
		f.jumpFrom(outside)
	case f.jumped(&f.instrs[f.at]):
		f.jumpFrom(f.at)
	case !f.goOn():
		return
	}
	if f.at != outside && HasStaticTarget(f.instrs[f.at].Op) {
		f.top, _ = m.Load(m.SP)
		f.rp = m.RP
	}
}

// jumped cannot go by EP, because a branch may lead to the next cell.
func (f *follower) jumped(in *Instr) bool {
	switch in.Op {
	case isa.QBranch:
		return f.top == 0
	case isa.Loop, isa.PlusLoop:
		return f.m.RP == f.rp
	}
	return !FallsThrough(in.Op)
}

// goOn moves along the trace. It reports false at a NEXT that translating removed.
func (f *follower) goOn() bool {
	m, from, next := f.m, &f.instrs[f.at], &f.instrs[f.at+1]
	switch op := isa.Opcode(m.A); {
	case next.owesFetch && next.Operand == m.EP-4: // the jump that joins two traces
		f.hop(Hop{From: from, To: next})
		f.jumpFrom(f.at + 1)
	case !next.owesFetch && next.EP == m.EP && next.A == m.A:
		if f.at++; !next.Joined {
			f.hop(Hop{From: from, To: next})
		}
	case (op == isa.Next || op == isa.NextFF) && m.EP == from.Here:
		return false
	default: // an exception
		f.jumpFrom(outside)
	}
	return true
}

// jumpFrom goes to the entry of the machine's cell. In the middle of a cell there
// is none, and the reference does the rest.
func (f *follower) jumpFrom(from int) {
	addr := f.m.EP - 4
	if f.at = outside; !f.translatable(addr) || f.decoder.cells[addr/4] != f.m.A {
		return
	}
	f.at = f.indexOf(addr)
	hop := Hop{To: &f.instrs[f.at]}
	if from != outside {
		hop.From, hop.Taken = &f.instrs[from], true
	}
	f.hop(hop)
}

func (f *follower) indexOf(addr uint32) int {
	cell := int(addr / 4)
	if cell >= len(f.indexes) {
		f.indexes = append(f.indexes, make([]int32, cell+1-len(f.indexes))...)
	}
	if f.indexes[cell] == 0 {
		pos := f.entry(addr).Pos
		i := sort.Search(len(f.instrs), func(i int) bool { return f.instrs[i].Pos >= pos })
		for !f.instrs[i].StartsCell || f.instrs[i].EP-4 != addr { // an instruction may take no room
			i++
		}
		f.indexes[cell] = int32(i + 1)
	}
	return int(f.indexes[cell] - 1)
}
