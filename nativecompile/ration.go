package nativecompile

import "math"

// Compile time is rationed, so that it adds at most about an eighth to the time of
// code that is cold or keeps changing. An interpreted cycle earns one credit, and
// these prices are eight times the real costs in such cycles.
const (
	priceOfStarting    = 1_500_000 // mapping memory, and first touching the compiler
	priceOfRegion      = 80_000
	priceOfInstruction = 2_000
	priceOfReading     = 800
	priceOfChecking    = 16 // a cell, for whether it has changed
	// Reading starts only with enough for a middling region.
	leastWanted = 1000 * priceOfReading
	// A compiled cycle also earns most of the time that it has saved.
	compiledWage = 7
	// Code that was thrown away once is likely to be again, so that costs a fine:
	// twice as much each time, up to this.
	maxFine = 20_000_000
	// Credit is capped, so that a long run is not followed by a long pause to compile.
	maxCredit = 250_000_000
	// After throwing code away so many times, even an eager engine pays its way.
	eagerFlushes = 6
)

// A ration is the credit for compiling.
type ration struct {
	credit, wanted, fine int
	freeFlushes          int // while there are any, compiling is free
}

func newRation(eager bool) ration {
	r := ration{credit: -priceOfStarting, wanted: leastWanted, fine: priceOfRegion}
	if eager {
		r.freeFlushes = eagerFlushes
	}
	return r
}

func (r *ration) earn(credit int) { r.credit = min(r.credit+min(credit, maxCredit), maxCredit) }
func (r *ration) mayRead() bool   { return r.credit >= r.wanted || r.freeFlushes > 0 }

// dueSoon reports whether credit is short, but not by much.
func (r *ration) dueSoon() bool { return !r.mayRead() && r.wanted-r.credit < leastWanted }

// readable returns how many instructions the credit would pay to read.
func (r *ration) readable() int {
	if r.freeFlushes > 0 {
		return math.MaxInt
	}
	return r.credit / priceOfReading
}

// giveUp pays for reading that came to no end, and saves up for more.
func (r *ration) giveUp(read int) {
	r.credit -= read * priceOfReading
	r.wanted = min(4*read*priceOfReading, maxCredit)
}

// buy pays for the instructions that were read, and reports whether it could also pay to compile some.
func (r *ration) buy(read, compiled int) bool {
	if r.freeFlushes > 0 {
		r.credit = 0
		return true
	}
	r.credit -= read * priceOfReading
	// Waiting for the whole price keeps small regions from starving a large one.
	if r.wanted = priceOfRegion + compiled*priceOfInstruction; r.credit < r.wanted {
		r.wanted += 2 * compiled * priceOfReading
		return false
	}
	r.credit, r.wanted = r.credit-r.wanted, leastWanted
	return true
}

func (r *ration) payForDiscarding(cells int) {
	r.credit = max(r.credit-r.fine-cells*priceOfChecking, -maxCredit)
	r.fine, r.freeFlushes = min(2*r.fine, maxFine), max(0, r.freeFlushes-1)
}
