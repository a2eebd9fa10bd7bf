package machine

import "fmt"

// Busy is what a [Routine] returns when it has worked for that many cycles and
// has more to do. The machine counts those cycles, with its registers as they
// were before the instruction, and then calls the routine again. So a budget or
// a cancellation can stop a long routine, and a later Run carries on with it.
type Busy uint32

func (b Busy) Error() string { return fmt.Sprintf("a routine is busy for %d cycles", uint32(b)) }

// A wait is an instruction whose routine is Busy.
type wait struct {
	active bool
	at     Registers
	cycles uint64 // still to be counted
}

// Resuming tells a routine whether this call continues one that returned [Busy].
// It does not if the host has since restarted the machine or changed its registers.
func (m *Machine) Resuming() bool { return m.wait.active }

// Wait is for engines. It does at most limit of the cycles that a [Busy] routine
// asked for, or that a built-in routine cost, all at once, and returns how many.
// [Machine.Step] does them one by one.
func (m *Machine) Wait(limit uint64) uint64 {
	if owed := &m.builtins.owed; *owed > 0 {
		done := min(limit, *owed)
		*owed -= done
		return done
	}
	if !m.wait.active {
		return 0
	}
	if m.Registers != m.wait.at {
		m.wait = wait{}
	}
	done := min(limit, m.wait.cycles)
	m.wait.cycles -= done
	return done
}
