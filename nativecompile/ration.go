package nativecompile

// Compile time is rationed, so that it adds at most about a quarter to the time of
// code that is cold or keeps changing. An interpreted cycle earns one credit, and
// these prices are four times the real costs in such cycles.
const (
	priceOfStarting    = 1_000_000 // mapping memory, and first touching the compiler
	priceOfRegion      = 50_000
	priceOfInstruction = 1_200
	priceOfReading     = 400
	priceOfChecking    = 16 // a cell, for whether it has changed
	// A compiled cycle also earns most of the time that it has saved.
	compiledWage = 4
	// Code that was thrown away once is likely to be again, so that costs a fine:
	// twice as much each time, up to this.
	maxFine = 20_000_000
	// Credit is capped, so that a long run is not followed by a long pause to compile.
	maxCredit = 200_000_000
	// After throwing code away so many times, even an eager engine pays its way.
	eagerFlushes = 6
)

// A ration is the credit for compiling.
type ration struct {
	credit, wanted, fine int
	freeFlushes          int // while there are any, compiling is free
}

func newRation(eager bool) ration {
	r := ration{credit: -priceOfStarting, wanted: priceOfRegion, fine: priceOfRegion}
	if eager {
		r.freeFlushes = eagerFlushes
	}
	return r
}

func (r *ration) earn(credit int) { r.credit = min(r.credit+min(credit, maxCredit), maxCredit) }
func (r *ration) mayRead() bool   { return r.credit >= r.wanted || r.freeFlushes > 0 }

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
	r.credit, r.wanted = r.credit-r.wanted, priceOfRegion
	return true
}

func (r *ration) payForDiscarding(cells int) {
	r.credit = max(r.credit-r.fine-cells*priceOfChecking, -maxCredit)
	r.fine, r.freeFlushes = min(2*r.fine, maxFine), max(0, r.freeFlushes-1)
}
