package core

import "github.com/beetlelab/beetle/machine"

// An InterpretLoop runs bForth as it stands, shifting opcodes out of a. It
// spends one unit of fuel on each cycle, and stops before an instruction that it
// declines, or that would fetch when the fuel is below zero.
type InterpretLoop func(s *State, ep uint, a int32, fuel int) (uint, int32, int)

// Fuel is looked at only on a fetch, and at most this many cycles lie between two.
const cyclesBetweenFetches = 4

// An Interpreter is the fast path of an engine that translates nothing.
type Interpreter struct {
	state State
	m     *machine.Machine
	loop  InterpretLoop
}

// NewInterpreter claims m, and runs it with whichever loop suits its mode.
func NewInterpreter(m *machine.Machine, checked, unchecked InterpretLoop) (*Interpreter, error) {
	state, _, err := Claim(m, func(uint32) {})
	if err != nil {
		return nil, err
	}
	if m.Checked() {
		return &Interpreter{state, m, checked}, nil
	}
	return &Interpreter{state, m, unchecked}, nil
}

// Advance implements [FastPath].
func (in *Interpreter) Advance(limit int) (machine.Result, error) {
	m, fuel := in.m, limit-cyclesBetweenFetches-1
	if fuel < 0 || m.EP%4 != 0 || !in.state.LoadStacks(m) {
		return machine.Result{}, nil
	}
	ep, a, left := in.loop(&in.state, uint(m.EP), int32(m.A), fuel)
	m.EP, m.A = uint32(ep), uint32(a)
	in.state.SaveStacks(m)
	return machine.Result{Cycles: uint64(fuel - left)}, nil
}

// Footprint implements [FastPath].
func (*Interpreter) Footprint() Footprint { return Footprint{} }

// Close implements [FastPath].
func (in *Interpreter) Close() error {
	in.m.Watch(nil)
	return nil
}
