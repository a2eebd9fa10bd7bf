package codecache

import (
	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/isa"
)

// A trace is cut at the first cell boundary after this many cycles.
const maxTraceCycles = 1024

// A decoder reads one trace.
type decoder struct {
	cells []uint32
	mark  func(addr uint32)
	// rewritten holds cells that have been changed after being translated. It is
	// nil unless traces go on past calls.
	rewritten map[uint32]bool
	// arithmetic says that the thread does the routines that have an [Arithmetic] opcode.
	arithmetic bool

	trace  []Instr
	rests  []uint32 // for each Instr, A after its opcode has been shifted out
	ep, a  uint32
	cycles int16
	// guessing is set once the trace has passed an instruction after which there may be data.
	guessing bool
}

func (d *decoder) holds(addr uint32) bool { return addr%4 == 0 && addr/4 < uint32(len(d.cells)) }

// take reads the cell at EP, on which the translation now depends.
func (d *decoder) take() uint32 {
	d.mark(d.ep)
	d.ep += 4
	return d.cells[d.ep/4-1]
}

// decode reads the trace that starts at the cell at addr.
func (d *decoder) decode(addr uint32) {
	d.trace, d.rests, d.ep, d.cycles = d.trace[:0], d.rests[:0], addr, 0
	d.guessing = false
	for d.decodeCell() || d.resume() {
		if d.cycles >= maxTraceCycles || !d.holds(d.ep) || d.probablyNotCode() {
			// This jump is only the pending fetch, so it counts no cycle.
			d.add(Instr{Op: isa.Branch, Operand: d.ep, Before: d.cycles, owesFetch: true, EP: d.ep, A: d.a})
			return
		}
	}
}

// resume reports whether the trace goes on after the call that it ends in.
func (d *decoder) resume() bool {
	last := &d.trace[len(d.trace)-1]
	last.Resumes = d.rewritten != nil && IsCall(last.Op) && d.holds(d.ep) && !d.probablyNotCode()
	return last.Resumes
}

// probablyNotCode reports whether the cell at EP may never run and is better not
// marked. Empty memory can lead to a stack, and a rewritten cell can be a variable:
// either would keep throwing the translation away.
func (d *decoder) probablyNotCode() bool {
	if !d.guessing {
		return false
	}
	const longestCell = 5 * 4 // with four operands
	for addr := d.ep; len(d.rewritten) > 0 && addr < d.ep+longestCell; addr += 4 {
		if d.rewritten[addr] {
			return true
		}
	}
	return d.cells[d.ep/4] == 0
}

func (d *decoder) add(in Instr) {
	in.After = d.cycles
	d.guessing = d.guessing || HasStaticTarget(in.Op) || IsCall(in.Op)
	d.trace, d.rests = append(d.trace, in), append(d.rests, d.a)
}

// decodeCell reports whether the trace goes on with a fetch at EP.
func (d *decoder) decodeCell() bool {
	d.a = d.take()
	for first := true; ; first = false {
		in := Instr{Op: isa.Opcode(d.a), Before: d.cycles, StartsCell: first, EP: d.ep, A: d.a}
		d.a = uint32(int32(d.a) >> 8)
		d.cycles++
		fetches := d.resolve(&in)
		if in.Op != isa.Next || first {
			d.add(in)
		}
		if fetches || !FallsThrough(in.Op) {
			return FallsThrough(in.Op)
		}
	}
}

// resolve fills in the operand, and reports whether the instruction uses up its cell.
func (d *decoder) resolve(in *Instr) (fetches bool) {
	info, _ := in.Op.Info()
	switch {
	case in.Op == isa.Next || in.Op == isa.NextFF:
		in.Op, fetches = isa.Next, true
	case d.arithmetic && !in.StartsCell && routines.IsArithmetic(RoutineCalled(&d.trace[len(d.trace)-1], in)):
		in.Op = Arithmetic(d.trace[len(d.trace)-1].Operand)
	case ForReference(in.Op):
		in.Op = Leave
	case in.Op == isa.Create:
		in.Op, in.Operand = isa.Literal, d.ep
	case info.Operand == isa.ImmediateLiteral:
		in.Op, in.Operand, fetches = isa.Literal, d.a, true
	case info.Operand == isa.ImmediateTarget:
		in.Op, in.Operand, fetches = in.Op-1, d.ep+d.a*4, true
	case info.Operand == isa.NoOperand:
	case d.holds(d.ep):
		in.Operand = d.take()
	default:
		in.Op = Leave
	}
	in.Here = d.ep
	return fetches
}
