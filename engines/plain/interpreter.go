package plain

import (
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/machine"
)

// An interpreter runs bForth as it stands, as the switch and table engines do.
type interpreter struct {
	*core.Interpreter
	describe func([]layout.Word) layout.Thread
}

func newInterpreter(m *machine.Machine, run func(*vm), describe func([]layout.Word) layout.Thread) (*Engine, error) {
	vm := &vm{mem: m.Cells()}
	loop := func(s *core.State, ep uint, a int32, fuel int) (uint, int32, int) {
		vm.loadStacks(s)
		vm.ep, vm.a, vm.fuel = ep, a, fuel
		run(vm)
		vm.saveStacks(s)
		return vm.ep, vm.a, vm.fuel
	}
	fast, err := core.NewInterpreter(m, loop, loop)
	if err != nil {
		return nil, err
	}
	return &Engine{core.NewRunner(m, interpreter{fast, describe})}, nil
}

func (in interpreter) Describe(words []layout.Word) (layout.Thread, error) {
	return in.describe(words), nil
}
