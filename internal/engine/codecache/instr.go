// Package codecache is what the engines that translate share: the decoder, the
// record of what was translated, and the linking of jumps.
//
// Code is translated when it is first reached, a trace at a time. A trace runs
// straight on through conditional branches, and ends at the first instruction
// that never falls through. Unless [Options] say so it does not run on past a
// call, because some Forth systems keep data there.
//
// Fuel is counted without touching it at every instruction. Each instruction
// knows how many cycles precede it in its trace, so a jump can pay for all that
// ran since the last jump with one subtraction.
//
// A store that changes a translated cell throws every translation away.
package codecache

import (
	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/isa"
)

// Leave is the pseudo-instruction that stops a thread. It stands for each
// instruction that only the reference does, and is the stub that a jump reaches
// until its target has been translated.
const Leave = isa.NextFF

// An Instr is a decoded instruction.
//
// Immediate forms appear as their long forms, and (CREATE) as (LITERAL). A NEXT
// appears only if its cell holds nothing else: elsewhere the decoder has done
// its work.
type Instr struct {
	Op      isa.Opcode
	Operand uint32 // a literal, or the address of a static target
	Here    uint32 // the return address that a call pushes
	Pos     uint32 // where the Thread put it; never 0

	// Before counts the cycles of its trace before it, and After those by the
	// time that it has jumped.
	Before, After int16

	// StartsCell marks the first instruction of a cell, where a jump may land.
	StartsCell bool
	// Resumes marks a call whose trace goes on at its return address.
	Resumes bool
	// Joined marks each member of a superinstruction but the first, whose Pos it shares.
	Joined bool

	// EP and A are the registers just before it. In a stub, and in the jump that
	// joins two traces, a fetch at EP is still owed.
	owesFetch bool
	EP, A     uint32
	// In a stub, jump is 1 + the index of the instruction that leads to it.
	jump int32
}

// HasStaticTarget reports whether op jumps to its operand.
func HasStaticTarget(op isa.Opcode) bool {
	return op == isa.Branch || op == isa.QBranch || op == isa.Call || op == isa.Loop || op == isa.PlusLoop
}

// HasComputedTarget reports whether op jumps to an address that it takes from memory.
func HasComputedTarget(op isa.Opcode) bool {
	return op == isa.Exit || op == isa.Execute || op == isa.FetchExecute
}

// IsCall reports whether op pushes a return address.
func IsCall(op isa.Opcode) bool {
	return op == isa.Call || op == isa.Execute || op == isa.FetchExecute
}

// FallsThrough reports whether the next instruction of a trace can follow op.
func FallsThrough(op isa.Opcode) bool {
	return op != Leave && op != isa.Branch && op != isa.Call && !HasComputedTarget(op)
}

// ForReference reports whether every engine leaves op to the reference.
func ForReference(op isa.Opcode) bool {
	return op == isa.Throw || op == isa.Halt || op >= isa.Lib && op != isa.NextFF
}

// RoutineCalled returns the number of the routine that in calls in the built-in
// way, if before, its neighbour in the cell, is that number. Otherwise it returns 0.
func RoutineCalled(before, in *Instr) uint32 {
	if before.Op == isa.Literal && isa.Opcode(in.A) == isa.Lib && routines.Marked(in.A>>8) {
		return before.Operand
	}
	return 0
}

// Arithmetic returns the pseudo-instruction for a LIB that calls routine n, which
// is one of mixed-precision arithmetic. Like the LIB, it pops n.
func Arithmetic(n uint32) isa.Opcode { return isa.Opcode(uint32(isa.Count) + n - routines.UMStar) }
