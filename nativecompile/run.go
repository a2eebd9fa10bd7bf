package nativecompile

import (
	"cmp"
	"context"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
	"github.com/beetlelab/beetle/nativecompile/internal/compiler"
)

// run enters the prelude at offset, runs compiled code and the routines that it
// calls for at most limit cycles, and brings the machine up to date.
func (t *tiers) run(ctx context.Context, offset int, addr uint32, limit int) (done machine.Result, err error) {
	c, m := &t.code, t.m
	host, slots, dataLimit := c.host, c.host.Context, uint64(t.limits.data())
	slots[compiler.SlotDataLimit], slots[compiler.SlotDataCells] = dataLimit, dataLimit/4
	c.offerOutput()
	host.KeepCalls(t.keptCalls())
	host.Prepare(&t.State, addr)

	// The code may run c.reserve more cycles than it has fuel for.
	fuel, spent := min(limit-c.reserve, core.Slice), 0
	refuel := func() {
		if err == nil && ctx.Err() == nil && host.MayKeep(slots[compiler.SlotCalls]) {
			fuel = min(limit-spent-c.reserve, core.Slice)
		}
	}
	var stop compiler.Stop
	enteredAt := m.RP
	for {
		ep, left, failed := host.Resume(&t.State, offset, fuel)
		if failed != nil {
			return machine.Result{Cycles: uint64(spent)}, failed
		}
		spent, fuel, stop = spent+fuel-left, left, compiler.Stop(slots[compiler.SlotStop])
		if slots[compiler.SlotOutputLength] > 0 {
			err = cmp.Or(err, c.passOutput())
		}
		if stop == compiler.ForFuel {
			refuel()
			offset = c.prelude.Refuel
			continue
		}
		t.SaveStacks(m)
		m.EP, m.A = ep, uint32(slots[compiler.SlotA])
		if stop != compiler.BeforeRoutine || err != nil {
			break
		}
		done, err = m.QuickCall(uint64(limit - spent))
		if spent, fuel = spent+int(done.Cycles), fuel-int(done.Cycles); fuel < 0 {
			refuel()
		}
		if done.Cycles == done.Delegated || fuel < 0 || t.stale {
			break
		}
		t.SP, offset = uint(m.SP), c.prelude.Resume
	}
	if stop == compiler.BeforeFetch || stop == compiler.AtMissingCode {
		if stop == compiler.AtMissingCode {
			t.warm(m.RP == enteredAt+4)
		}
		fetched := m.Fetch()
		done.Halted, done.Reason = fetched.Halted, fetched.Reason
	}
	done.Cycles = uint64(spent)
	c.earn(compiledWage * min(spent+entryCost, maxCredit))
	return done, err
}

// warm counts an arrival at EP, which has no code. Otherwise a cell that is only
// jumped to would never get hot. An ordinary return does not count: it is better to
// compile the caller from its start.
func (t *tiers) warm(returned bool) {
	m, heat := t.m, int16(1)
	if n := len(t.open); t.keepOpen() {
		heat = missedHeat
	} else if returned || n > 0 && t.open[n-1].expects(m, m.EP) {
		return
	}
	if cell := core.CellIndex(m.EP); cell < t.Cells && t.heat[cell] < hot {
		t.heat[cell] += heat
	}
}
