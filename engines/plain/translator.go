package plain

import (
	"fmt"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// An instruction stops the loop by moving this far, which is past the end of any
// thread. The loop then needs no test but the one that is its bounds check.
const stop = 1 << 30

// A link is where a static jump goes, and the fuel that it costs.
type link struct{ pos, cost int32 }

// A design is a way of holding decoded instructions as values of type T.
type design[T any] struct {
	makers *[256]func(in *codecache.Instr, to link) T
	// run starts at pc, and returns where it stopped.
	run func(vm *vm, code []T, pc int) int
	// bytes is the size of an element of the slice, and of what it points to.
	bytes    func(op isa.Opcode) int
	outline  func() layout.Thread
	describe func(slot *layout.Slot, made T)
}

// A thread is a slice of decoded instructions. A position is an index of it.
type thread[T any] struct {
	*design[T]
	vm     vm
	state  core.State
	code   []T // element 0 is unused, since no position is 0
	counts [256]int32
}

func newTranslator[T any](m *machine.Machine, d *design[T]) (*Engine, error) {
	t := &thread[T]{design: d, code: make([]T, 1)}
	cache, err := codecache.New(m, &t.state, t, codecache.Options{})
	if err != nil {
		return nil, err
	}
	t.vm.mem, t.vm.marks = m.Cells(), cache.Marks()
	return &Engine{core.NewRunner(m, cache)}, nil
}

func (t *thread[T]) Append(trace []codecache.Instr) {
	for i := range trace {
		in := &trace[i]
		in.Pos = uint32(len(t.code))
		var made T
		if !codecache.HasStaticTarget(in.Op) { // Link makes the jumps
			made = t.makers[in.Op](in, link{})
		}
		t.code = append(t.code, made)
		t.counts[in.Op]++
	}
}

func (t *thread[T]) Link(jump *codecache.Instr, pos uint32, cost int) {
	t.code[jump.Pos] = t.makers[jump.Op](jump, link{int32(pos), int32(cost)})
}

func (t *thread[T]) Run(pos uint32, fuel int) (uint32, int, error) {
	vm := &t.vm
	vm.loadStacks(&t.state)
	vm.entries, vm.fuel = t.state.Entries, fuel
	stopped := t.run(vm, t.code, int(pos))
	vm.saveStacks(&t.state)
	return uint32(stopped), vm.fuel, nil
}

func (t *thread[T]) Bytes() (total int) {
	for op, count := range t.counts {
		if count > 0 {
			total += int(count) * t.bytes(isa.Opcode(op))
		}
	}
	return total
}

func (t *thread[T]) Clear() {
	clear(t.code)
	clear(t.counts[:])
	t.code = t.code[:1]
}

func (t *thread[T]) Close() error { return nil }

func (t *thread[T]) Outline() layout.Thread { return t.outline() }

func (t *thread[T]) DescribeSlot(slot *layout.Slot, in codecache.Instr, _ uint32) {
	slot.Where, slot.Bytes = fmt.Sprintf("code[%d]", in.Pos), t.bytes(in.Op)
	t.describe(slot, t.code[in.Pos])
}

var (
	closures   = design[closure]{&closureMakers, (*vm).runClosures, closureBytes, outlineClosures, describeClosure}
	interfaces = design[instruction]{&instructionMakers, (*vm).runInterface, instructionBytes, outlineInterface, describeInstruction}
)
