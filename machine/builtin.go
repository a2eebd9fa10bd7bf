package machine

import (
	"context"
	"time"

	"github.com/beetlelab/beetle/internal/routines"
)

// builtins is the state of the built-in routines.
type builtins struct {
	routines.Host
	owed  uint64 // cycles that the last one cost, still to be counted
	timer routineTimer
}

// callBuiltin calls r, whose number has been popped.
func (m *Machine) callBuiltin(ctx context.Context, r *routines.Routine) error {
	h := &m.builtins
	for i := range r.In {
		h.Items[r.In-1-i] = m.item(uint32(i))
	}
	for i := r.In; i < r.Out; i++ {
		m.check(m.SP - uint32(i-r.In+1)*cellSize)
	}
	if !m.ok() {
		return nil
	}
	if h.Err == nil { // or else a quick call has failed, and must not be repeated
		h.Outcome, h.Context = routines.Outcome{}, ctx
		r.Run(&h.Host)
		h.Context = nil
	}
	switch err := h.Err; {
	case err != nil:
		h.Err = nil
		return err
	case h.BadAddress():
		m.addressFault(Exception(h.Raised), h.Address)
	case !h.OK():
		m.fault(Exception(h.Raised))
	default:
		m.replace(uint32(r.In), h.Items[:r.Out]...)
	}
	h.owed = uint64(h.Cost)
	return nil
}

// TimeRoutines makes the machine add to total an estimate of the time that it
// spends in host routines. It times a sample of the calls. A nil total stops that.
func (m *Machine) TimeRoutines(total *time.Duration) { m.builtins.timer.reset(total) }
