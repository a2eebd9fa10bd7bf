package nativecompile

import (
	"runtime"
	"time"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/native/execmem"
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/machine"
	"github.com/beetlelab/beetle/nativecompile/internal/compiler"
	"github.com/beetlelab/beetle/nativecompile/internal/flow"
)

const (
	// All code is thrown away when it reaches this size.
	maxCode = 16 << 20
	// The largest region, and so the room that is mapped beyond maxCode.
	maxRegionCode = 1 << 20
	// After so many flushes, even an eager engine compiles only what its credit covers.
	eagerFlushes = 6
)

// Compile time is rationed. Each Beetle cycle run earns one credit, and compiling
// costs these prices, which are twice its real cost in interpreted cycles. So it
// adds at most about half to the time of code that is cold or keeps changing.
const (
	priceOfStarting    = 1_500_000 // mapping memory, and first touching the compiler
	priceOfRegion      = 200_000
	priceOfInstruction = 4_000
	priceOfReading     = 3_000
	// Code that was thrown away once is likely to be again, so a flush costs credit:
	// twice as much each time, up to this.
	maxFine = 20_000_000
	// Credit is capped, so that a long run is not followed by a long pause to compile.
	maxCredit = 50_000_000
)

// A codeStore is the compiled code, and the credit for compiling more.
type codeStore struct {
	t        *tiers
	host     *jit.Host // mapped when first needed
	streams  *routines.Streams
	finder   flow.Finder
	compiler compiler.Compiler

	entries    []uint32 // by cell: the offset of its code from missing, or 0 if it has none
	missing    int      // the offset of the stub that cells without code share
	resume     int
	compiled   []recipe
	placement  jit.Placement
	end, limit int
	reserve    int  // the most cycles that can run between two checks of the fuel
	neverPin   bool // a stack has grown down to a pinned address: see ir.Pin

	credit, wanted, fine int
	footprint            core.Footprint
}

func (c *codeStore) init(t *tiers) {
	c.t, c.end, c.limit, c.wanted = t, compiler.PreludeSize, maxCode, priceOfRegion
	c.streams = routines.StreamsOf(t.m)
	c.credit, c.fine = -priceOfStarting, priceOfRegion
	c.finder = flow.Finder{Memory: t.m.Cells()}
	c.compiler = compiler.Compiler{Arch: runtime.GOARCH, Entry: c.entry, Stages: t.options.Stages}
}

func (c *codeStore) earn(cycles int) { c.credit = min(c.credit+cycles, maxCredit) }
func (c *codeStore) full() bool      { return c.end > c.limit }
func (c *codeStore) pinned() uint    { return uint(c.compiler.Pinned) }

func (c *codeStore) entry(addr uint32) int {
	if c.host == nil || c.entries[addr/4] == 0 {
		return 0
	}
	return c.missing + int(c.entries[addr/4])
}

func (c *codeStore) open() error {
	host, frame, err := jit.NewHost(c.t.m, maxCode+maxRegionCode, int(c.t.Size))
	if err != nil {
		return err
	}
	prelude, entries := c.compiler.Prelude(frame)
	host.Write(0, prelude)
	host.Context[compiler.SlotMissing] = host.CodeAddress() + uint64(entries.Missing)
	c.missing, c.resume = entries.Missing, entries.Resume
	c.host, c.entries = host, execmem.Data[uint32](host.Region)[jit.ExtraData/4:]
	return nil
}

// compile adds the region that starts at addr, if that can be afforded.
func (c *codeStore) compile(addr uint32) error {
	eager := c.t.options.Eager && c.footprint.Flushes < eagerFlushes
	if c.credit < c.wanted && !eager || c.finder.Memory[addr/4] == 0 { // empty memory is not worth it
		return nil
	}
	defer func(start time.Time) { c.footprint.Time += time.Since(start) }(time.Now())
	c.finder.Work = 0
	r := recipe{addr: addr}
	region := c.find(&r)
	c.credit -= c.finder.Work * priceOfReading
	// Waiting for the whole price keeps small regions from starving a large one.
	if c.wanted = priceOfRegion + region.Size*priceOfInstruction; c.credit < c.wanted && !eager {
		c.wanted += 2 * region.Size * priceOfReading
		return nil
	}
	if c.credit, c.wanted = c.credit-c.wanted, priceOfRegion; eager {
		c.credit = 0
	}
	if c.host == nil {
		if err := c.open(); err != nil {
			return err
		}
	}
	if !c.neverPin {
		r.pinLimit = c.dataLimit()
	}
	c.compiler.PinLimit = r.pinLimit
	origin := c.nextOrigin()
	code := c.compiler.Compile(region, origin)
	if code == nil || len(code) > maxRegionCode {
		return nil
	}
	for _, cells := range region.Cells {
		for cell := cells[0]; cell < cells[1]; cell += 4 {
			c.t.marks.Add(cell)
		}
	}
	c.install(r, origin, code)
	c.reserve = max(c.reserve, region.Cycles)
	c.footprint.Bytes += len(code)
	c.footprint.Instructions += region.Cycles
	return c.host.Commit()
}

func (c *codeStore) install(r recipe, origin int, code []byte) {
	c.host.Write(origin, code)
	c.entries[r.addr/4], c.compiled, c.end = uint32(origin-c.missing), append(c.compiled, r), origin+len(code)
}

func (c *codeStore) dataLimit() uint32 { return uint32(min(c.t.SPMin, c.t.RPMin)) }

// run runs the code for addr, and the routines that it calls, and brings the
// machine up to date. If owesFetch, the caller has still to fetch the cell at EP.
// It may run c.reserve more cycles than it has fuel for.
func (c *codeStore) run(addr uint32, fuel int) (done machine.Result, owesFetch bool, err error) {
	t, context, limit := c.t, c.host.Context, uint64(c.dataLimit())
	m := t.m
	context[compiler.SlotDataLimit], context[compiler.SlotDataCells] = limit, limit/4
	c.offerOutput()
	ep, left, err := c.host.Run(&t.State, addr, fuel)
	for err == nil {
		t.SaveStacks(m)
		m.EP, m.A = ep, uint32(context[compiler.SlotA])
		if context[compiler.SlotOutputLength] > 0 {
			err = c.passOutput()
		}
		if stop := compiler.Stop(context[compiler.SlotStop]); stop != compiler.BeforeRoutine || err != nil {
			owesFetch = stop == compiler.BeforeFetch
			break
		}
		done, err = m.QuickCall(uint64(left + c.reserve))
		if left -= int(done.Cycles); done.Cycles == done.Delegated || left < 0 || t.stale {
			break
		}
		t.SP = uint(m.SP)
		ep, left, err = c.host.Resume(&t.State, c.resume, left)
	}
	done.Cycles = uint64(fuel - left)
	return done, owesFetch, err
}

func (c *codeStore) clear() {
	for _, r := range c.compiled {
		c.entries[r.addr/4] = 0
	}
	c.finder.Forget()
	c.compiled, c.end, c.reserve, c.compiler.Pinned = c.compiled[:0], compiler.PreludeSize, 0, 0
	c.footprint.Bytes, c.footprint.Instructions = 0, 0
	c.footprint.Flushes++
	c.credit, c.fine = c.credit-c.fine, min(2*c.fine, maxFine)
}

func (c *codeStore) close() error {
	if c.host == nil {
		return nil
	}
	return c.host.Close()
}
