package plain

import "github.com/beetlelab/beetle/internal/engine/core"

// A vm is all that an instruction works on.
type vm struct {
	mem []uint32

	// The stack pointers and their limits are those of [core.State], as indexes of mem.
	sp, spMin, spMax uint
	rp, rpMin, rpMax uint
	fuel             int

	// For the engines that run bForth as it stands.
	ep uint
	a  int32

	// For the engines that decode it first.
	pc      int
	marks   []byte
	entries []core.Entry
}

func (vm *vm) loadStacks(s *core.State) {
	vm.sp, vm.spMin, vm.spMax = s.SP/4, s.SPMin/4, s.SPMax/4
	vm.rp, vm.rpMin, vm.rpMax = s.RP/4, s.RPMin/4, s.RPMax/4
}

func (vm *vm) saveStacks(s *core.State) { s.SP, s.RP = vm.sp*4, vm.rp*4 }
