package nativethread

import (
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/isa"
)

func (t *threadedCode) Jumps(report func(layout.Jump)) func(codecache.Hop) {
	if t.sharedNext {
		return codecache.OneJump(report, layout.SharedSite, codecache.OpcodeOf)
	}
	return func(hop codecache.Hop) {
		jump := layout.Jump{Site: layout.EntrySite, Target: uint32(hop.To.Op)}
		if hop.From != nil {
			jump.Site = layout.SiteIn(hop.From.Op, hop.Taken)
		}
		report(jump)
	}
}

// Places in subroutine-threaded code go by the program's addresses, which are
// multiples of 4. These lie between them.
const (
	elsewhereSite = 2 + iota*4 // the jump that follows a return to an unexpected address
	bottomTarget               // of a return that had no call
	leafCallSite               // any call of a primitive, whose return comes before another call
)

// deepestCalls bounds the record of calls in a program that never returns from them.
const deepestCalls = 1 << 20

func (c *subroutineCode) Jumps(report func(layout.Jump)) func(codecache.Hop) {
	type call struct {
		here    uint32
		resumes bool
	}
	var calls []call // the machine's stack
	return func(hop codecache.Hop) {
		from, to := hop.From, hop.To.EP-4
		switch {
		case from == nil:
			calls = calls[:0]
			report(layout.Jump{Site: layout.EntrySite, Target: to})
		case c.calls(from.Op):
			report(layout.Jump{Kind: layout.DirectCall, Site: leafCallSite})
			report(layout.Jump{Kind: layout.Return, Target: leafCallSite})
		case codecache.IsCall(from.Op):
			jump := layout.Jump{Kind: layout.IndirectCall, Site: from.Here, Target: to}
			if from.Op == isa.Call {
				jump.Kind = layout.DirectCall
			}
			calls = append(calls[:len(calls)%deepestCalls], call{from.Here, from.Resumes})
			report(jump)
		case from.Op == isa.Exit:
			last := call{here: bottomTarget}
			if n := len(calls) - 1; n >= 0 {
				last, calls = calls[n], calls[:n]
			}
			report(layout.Jump{Kind: layout.Return, Target: last.here})
			if !last.resumes || last.here != to {
				report(layout.Jump{Site: elsewhereSite, Target: to})
			}
		}
	}
}
