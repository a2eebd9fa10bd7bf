package masm

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"unsafe"

	"github.com/beetlelab/beetle/internal/native/execmem"
)

const rigCodeSize = 1 << 20

// rigData is the context of the rig's code.
type rigData struct {
	state
	entry, top uint64
	saved      [2]uint64
	stack      [64]uint64
}

// A rig runs pieces of code with every register set beforehand and read afterwards.
type rig struct {
	reporter
	Assembler
	region *execmem.Region
	data   *rigData
	regs   []Reg
	noise  state // for what an operation should ignore

	load, taken, free int // offsets
}

func newRig(t *testing.T) *rig {
	if err := execmem.Available(); err != nil {
		t.Skip(err)
	}
	region, err := execmem.New(rigCodeSize, int(unsafe.Sizeof(rigData{})))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := region.Close(); err != nil {
			t.Error(err)
		}
	})
	r := &rig{reporter: newReporter(t), Assembler: New(runtime.GOARCH), region: region}
	// Safe: the data is that large and aligned to a page, and rigData holds no pointers.
	r.data = (*rigData)(unsafe.Pointer(&execmem.Data[uint64](region)[0]))
	r.data.top = execmem.AddressOf(r.data.stack[len(r.data.stack)-2:]) &^ 15
	r.regs = allRegisters(r)
	random := rand.New(rand.NewPCG(1, 2))
	for _, reg := range r.regs {
		r.noise.regs[reg] = random.Uint64()
	}
	for i := range r.noise.memory {
		r.noise.memory[i] = byte(random.Uint32()) | 1
	}
	r.writePrelude()
	return r
}

func (r *rig) writePrelude() {
	context, temp, start, bottom := r.regs[0], r.Temp(), r.NewLabel(), r.NewLabel()
	r.Bind(start)
	r.Enter(context.At(int32(unsafe.Offsetof(r.data.saved))))
	r.ResetCalls(context.At(int32(unsafe.Offsetof(r.data.top))), bottom)
	r.JumpMem(context.At(int32(unsafe.Offsetof(r.data.entry))))

	r.load = r.Offset()
	for _, reg := range slices.Backward(r.regs) {
		r.Load(Ptr, reg, context.At(8*int32(reg)))
	}
	r.ReturnLeaf()

	exit := func(taken int32) {
		// No register is free to address the context, so Temp waits elsewhere.
		var recall func()
		switch a := r.Assembler.(type) {
		case *amd64:
			a.push(temp)
			recall = func() { a.pop(context) }
		case *arm64:
			a.Address(valueReg, temp.At(0))
			recall = func() { a.Address(context, valueReg.At(0)) }
		}
		r.LabelAddress(temp, start)
		r.Address(temp, temp.At(rigCodeSize))
		for _, reg := range r.Registers() {
			r.Store(Ptr, temp.At(8*int32(reg)), reg.Arg())
		}
		recall()
		r.Store(Ptr, temp.At(8*int32(temp)), context.Arg())
		r.Store(U32, temp.At(int32(unsafe.Offsetof(r.data.taken))), Imm(taken))
		r.Leave(temp.At(int32(unsafe.Offsetof(r.data.saved))))
	}
	// Falling through is a return, so it also shows that the stack is balanced.
	r.Bind(bottom)
	exit(0)
	r.taken = r.Offset()
	exit(1)
	r.free = r.Offset()
	r.region.Write(0, r.Finish())
}

// write puts a piece at offset, and returns its end.
func (r *rig) write(offset int, body func()) int {
	r.Reset(offset)
	r.CallLeaf(r.LabelAt(r.load))
	body()
	r.Return()
	r.region.Write(offset, r.Finish())
	return r.Offset()
}

func (r *rig) host(offset int) uint64 { return r.region.CodeAddress() + uint64(offset) }

func (r *rig) run(offset int, before *state) *state {
	r.data.state, r.data.entry = *before, r.host(offset)
	if err := r.region.Call(0); err != nil {
		r.Fatal(err)
	}
	return &r.data.state
}

// prepare gives the operands of s the edge values numbered i and j, as far as
// aliasing lets it. It reports false if s is not defined for them.
func (r *rig) prepare(m *state, s sample, i, j int, base uint64) bool {
	*m = r.noise
	values := either(s.w == Ptr, &edgePointers, &edgeValues)
	x, y := values[i], values[j]
	switch s.method {
	case "JumpReg", "CallReg":
		m.regs[s.a] = r.host(r.taken)
		return true
	case "JumpMem":
		y = r.host(r.taken)
	case "Move", "Load", "Store", "Address", "BranchByte": // which have no a
	default:
		m.regs[s.a] = x
	}
	if !s.b.IsImm() && s.method != "Negate" && s.method != "BranchMem" {
		m.regs[s.b.Reg] = y
	}
	switch s.method {
	case "Load", "Store", "Address", "BranchMem", "BranchByte", "JumpMem":
		m.aim(s.m, base+24, edgeValues[i])
		if s.method != "Store" {
			copy(m.memory[m.address(s.m)-base:], binary.LittleEndian.AppendUint64(nil, y)[:widthBytes[s.w]])
		}
	case "Op":
		divisor := m.value(s.b)
		return s.op != Div && s.op != UDiv || divisor != 0 && (s.op == UDiv || divisor != math.MaxUint32)
	}
	return true
}

// aim sets the registers of at so that it is within 8 bytes of target.
func (m *state) aim(at Mem, target, index uint64) {
	if at.Base == at.Index {
		m.regs[at.Base] = uint64((int64(target) - int64(at.Disp)) / (1 + 1<<at.Shift))
		return
	}
	if at.Index != NoReg {
		m.regs[at.Index] = index
	}
	m.regs[at.Base] += target - m.address(at)
}

func (r *rig) check(s sample, offset, i, j int) {
	var before state
	base := execmem.AddressOf(r.data.memory[:])
	if !r.prepare(&before, s, i, j, base) {
		return
	}
	got, want, temp := r.run(offset, &before), before, r.Temp()
	want.apply(s, base)
	if s.clobbersTemp() && (s.d != temp || s.method == "BranchOverflow") {
		want.regs[temp] = got.regs[temp]
	}
	if *got != want {
		r.fault(s, "\nfrom %x\n got %x\nwant %x", before, *got, want)
	}
}

func TestOperationsRun(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	random, awkward := rand.New(rand.NewPCG(3, 4)), awkwardRegisters(r)
	const edges = len(edgeValues)
	type piece struct {
		sample
		offset int
	}
	var batch []piece
	end := r.free
	runBatch := func() {
		for _, p := range batch {
			// Awkward registers meet every pair of values, and the rest a few.
			thorough := slices.Contains(awkward, p.d) && slices.Contains(awkward, p.a) && p.m == Mem{}
			switch {
			case thorough && p.b.IsImm():
				for i := range edges {
					r.check(p.sample, p.offset, i, 0)
				}
			case thorough && slices.Contains(awkward, p.b.Reg):
				for n := range edges * edges {
					r.check(p.sample, p.offset, n/edges, n%edges)
				}
			default:
				i := random.IntN(edges)
				r.check(p.sample, p.offset, i, i)
				r.check(p.sample, p.offset, i, random.IntN(edges))
				r.check(p.sample, p.offset, random.IntN(edges), i)
			}
		}
		batch, end = batch[:0], r.free
	}
	eachSample(r, func(s sample) {
		if s.method == "Enter" || s.method == "Leave" || s.method == "ResetCalls" {
			return // the rig itself runs these
		}
		batch = append(batch, piece{s, end})
		end = r.write(end, func() {
			if random.IntN(2) == 0 {
				s.emit(r, r.LabelAt(r.taken))
				return
			}
			near := r.NewLabel()
			s.emit(r, near)
			r.Return()
			r.Bind(near)
			r.Jump(r.LabelAt(r.taken))
		})
		if end > rigCodeSize-1024 {
			runBatch()
		}
	})
	runBatch()
}

func TestCallsNestAndReturn(t *testing.T) {
	r := newRig(t)
	for i, target := range r.regs {
		trail, link := r.regs[(i+1)%len(r.regs)], r.regs[(i+2)%len(r.regs)]
		step := func(digit int32) {
			r.Op(Shl, trail, trail, Imm(4))
			r.Op(Or, trail, trail, Imm(digit))
		}
		var innerAt, afterLeaf int
		r.write(r.free, func() {
			outer, inner, leaf := r.NewLabel(), r.NewLabel(), r.NewLabel()
			r.Move(trail, Imm(1))
			r.Call(outer)
			step(7)
			r.Return()

			r.Bind(leaf)
			r.LeafReturnAddress(link)
			step(4)
			r.ReturnLeaf()

			r.Bind(outer)
			step(2)
			r.LabelAddress(target, inner)
			r.CallReg(target)
			r.Align(64)
			step(6)
			r.Return()

			r.Bind(inner)
			innerAt = r.Offset()
			step(3)
			r.CallLeaf(leaf)
			afterLeaf = r.Offset()
			step(5)
		})
		want := r.noise
		want.regs[trail], want.regs[target], want.regs[link] = 0x1234567, r.host(innerAt), r.host(afterLeaf)
		if got := r.run(r.free, &r.noise); *got != want {
			t.Errorf("through register %d:\n got %x\nwant %x", target, *got, want)
		}
	}
}
