package layout

import (
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// A Follower is an engine's fast path that can say which jumps it would make,
// while the reference runs its machine.
type Follower interface {
	// Follow returns what to call before each instruction. That reports the jumps
	// by which the engine would have come there from the one before.
	Follow(m *machine.Machine, report func(Jump)) (before func())
}

// A Jump is a transfer of control in an engine's own code. Its places are
// numbers that tell them apart, and not addresses, so they are alike on every host.
type Jump struct {
	Kind JumpKind
	// Site is where it is made. A return to a call has the call's Site as its Target.
	Site, Target uint32
}

// A JumpKind says how a processor finds where a jump goes.
type JumpKind uint8

// The kinds. A Go call through a function value is Indirect: its return always
// goes to the same place, and is left out.
const (
	Indirect JumpKind = iota
	DirectCall
	IndirectCall
	Return
)

// The sites of jumps that belong to no primitive.
const (
	SharedSite = iota // the one NEXT
	EntrySite         // the jump that starts a run
	firstPrimitiveSite
)

// SiteIn is the site of the NEXT in op's primitive. A conditional branch has one for each way.
func SiteIn(op isa.Opcode, taken bool) uint32 {
	site := firstPrimitiveSite + 2*uint32(op)
	if taken {
		site++
	}
	return site
}

// PrimitiveAt undoes [SiteIn]. It reports false for a site in no primitive.
func PrimitiveAt(site uint32) (op isa.Opcode, taken, ok bool) {
	n := site - firstPrimitiveSite
	return isa.Opcode(n / 2), n%2 == 1, site >= firstPrimitiveSite
}
