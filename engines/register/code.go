package register

import (
	"slices"
	"time"

	"github.com/beetlelab/beetle/internal/engine/core"
)

// A site is a place in the program, within some words that are being expanded in line.
type site struct {
	ep, a      uint32
	expansions [maxExpansions]struct {
		depth int32 // in the return stack
		back  uint32
	}
}

// A label starts a trace that any jump may share. Every item is settled there,
// but for the return addresses of the site's expansions.
type label struct {
	site
	dataTop, returnTop int32
}

const (
	// A branch gets a trace of its own, which carries on with its unsettled items, only
	// while its site has had few. Then it settles them and goes to a label.
	maxPrivateTraces = 3
	// A label may have its stacks at any depth, while its site has had few traces.
	maxTraces     = 6
	maxLabelDrift = 24
	// All code is thrown away when the thread has this many words.
	maxWords = 1 << 21
)

// Translating is rationed. An interpreted cycle earns one credit, and these prices are several
// times the real cost in interpreted cycles. So cold code loses only a part of its time.
const (
	priceOfStarting = 500_000 // first touching the translator and its tables
	priceOfTrace    = 30_000
	priceOfCycle    = 300
	priceOfEntry    = 8 // for each cell that the table of entries grows by
	// A translated cycle also earns the time that it has saved, at those prices.
	translatedWage = 4
	// Code that was thrown away once is likely to be again, so a flush costs
	// credit: twice as much each time.
	firstFine = 100_000
	maxFine   = 20_000_000
	// Credit is capped, so that a long run does not pay for a long spell of translating.
	maxCredit = 50_000_000
	// After so many flushes, even an eager engine keeps to its credit.
	eagerFlushes = 6
)

// A codeStore is the translated code, and the credit for translating more.
type codeStore struct {
	translator
	thread
	eager bool

	labels  map[label]int32
	traces  map[site]int
	entered []uint32 // the cells that have entries
	reserve int      // the most cycles that can run between two checks of the fuel

	credit, fine int
	footprint    core.Footprint
	// observe, if not nil, is shown each trace.
	observe func([]instruction)
}

func (c *codeStore) init() {
	c.data, c.returns = &c.stacks[dataCell], &c.stacks[returnCell]
	c.returns.class = returnCell
	c.credit, c.fine = -priceOfStarting, firstFine
	c.reset()
}

// open makes room for the traces of a small program, which then seldom allocates as more of it gets hot.
func (c *codeStore) open() {
	const traces = 256
	c.labels, c.traces = make(map[label]int32, traces), make(map[site]int, traces)
	c.rewritten, c.sizes.known = map[uint32]bool{}, make(map[uint32]int, traces)
	c.words, c.thread.exitAt = slices.Grow(c.words, 64*traces), slices.Grow(c.thread.exitAt, 64*traces)
	c.exits, c.unsettled = slices.Grow(c.exits, 4*traces), slices.Grow(c.unsettled, 8*traces)
	c.entered, c.code = slices.Grow(c.entered, traces), slices.Grow(c.code, maxTraceCycles)
	c.thread.trace, c.cover = slices.Grow(c.thread.trace, maxTraceCycles), slices.Grow(c.cover, maxTraceCycles)
}

func (c *codeStore) reset() {
	for _, cell := range c.entered {
		c.entries[cell] = 0
	}
	clear(c.labels)
	clear(c.traces)
	clear(c.sizes.known)
	c.marks.Clear()
	c.clearThread()
	c.exits, c.unsettled = append(c.exits[:0], exit{}), c.unsettled[:0]
	c.entered, c.assigned, c.pinned, c.reserve, c.stale = c.entered[:0], c.assigned[:0], 0, 0, false
	c.footprint.Instructions = 0
}

func (c *codeStore) flush() {
	c.reset()
	c.footprint.Flushes++
	c.credit, c.fine = c.credit-c.fine, min(2*c.fine, maxFine)
}

func (c *codeStore) earn(cycles int) { c.credit = min(c.credit+cycles, maxCredit) }
func (c *codeStore) empty() bool     { return len(c.words) == 1 }
func (c *codeStore) affords(price int) bool {
	return c.credit >= price || c.eager && c.footprint.Flushes < eagerFlushes
}

// trace runs translate, lays out what it emits, and pays for both.
func (c *codeStore) trace(translate func()) int32 {
	start := time.Now()
	translate()
	pos := c.add(c.code, c.exits)
	if c.observe != nil {
		c.observe(c.code)
	}
	cycles := int(c.now.cycles)
	c.reserve = max(c.reserve, cycles)
	c.credit, c.sizes.read = c.credit-priceOfTrace-(cycles+c.sizes.read)*priceOfCycle, 0
	c.footprint.Instructions += cycles
	c.footprint.Time += time.Since(start)
	return int32(pos)
}

func (c *codeStore) translateLabel(l label) int32 {
	pos, found := c.labels[l]
	if !found {
		pos = c.trace(func() {
			c.beginAtLabel(l)
			c.follow()
		})
		c.labels[l] = pos
		c.traces[l.site]++
	}
	return pos
}

// entry returns the position in bytes at which calls and returns enter the code at addr, or 0.
func (c *codeStore) entry(addr uint32) uint32 {
	if cell := core.CellIndex(addr); cell < uint(len(c.entries)) {
		return c.entries[cell]
	}
	return 0
}

// addEntry gives the cell at addr an entry, if that can be afforded.
func (c *codeStore) addEntry(addr uint32) {
	cell := int(addr / 4)
	missing := max(0, cell+1-len(c.entries))
	growth := min(missing, maxCredit/2/priceOfEntry) * priceOfEntry
	if !c.affords(growth) || c.memory[cell] == 0 || cell >= translatableCells {
		return
	}
	if c.labels == nil {
		c.open()
	}
	at := c.fetched(addr)
	pos := c.translateLabel(label{site: site{ep: at.ep, a: at.a}})
	c.entries, c.credit = append(c.entries, make([]uint32, missing)...), c.credit-growth
	c.entries[cell], c.entered = uint32(pos)*wordSize, append(c.entered, uint32(cell))
}

// labelOf returns where the jump of e leads, and whether that is all there is to know at e.
func (c *codeStore) labelOf(e *exit) (l label, settled bool) {
	l.ep, l.a, settled = e.ep, e.a, true
	if e.cause == called {
		return l, true
	}
	n, top := 0, e.frames[returnCell].top
	for _, item := range c.unsettled[e.first:e.end] {
		if !isExpansion(item.home, item.value, top) {
			settled = false
			continue
		}
		l.expansions[n].depth, l.expansions[n].back = item.home.cell-top, item.value.k
		n++
	}
	if e.cause == branched {
		l.dataTop, l.returnTop = e.frames[dataCell].top, top
	}
	return l, settled
}

// extend links the jump of an exit, if there is code for it or it is hot enough to get some.
func (c *codeStore) extend(exitIndex int32) {
	e := &c.exits[exitIndex]
	if e.heat++; e.heat > 1 && e.heat < hotExit && !c.eager {
		return
	}
	l, settled := c.labelOf(e)
	pos, found := c.labels[l]
	near := !e.frames[dataCell].drifted(maxLabelDrift) && !e.frames[returnCell].drifted(maxLabelDrift)
	switch {
	case found && settled:
	case e.heat == 1 && !c.eager:
		return
	case !c.affords(0):
		e.heat = 0
		return
	case e.cause != branched || settled && near && c.traces[l.site] < maxTraces:
		pos = c.translateLabel(l)
	case near && c.traces[l.site] < maxPrivateTraces:
		c.traces[l.site]++
		pos = c.trace(func() {
			c.beginAtExit(e)
			c.follow()
		})
	default:
		pos = c.trace(func() {
			c.beginAtExit(e)
			c.settleAll(0)
			c.jump()
		})
	}
	c.link(&c.exits[exitIndex], pos)
}
