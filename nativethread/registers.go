package nativethread

import (
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/native/execmem"
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/internal/native/masm"
)

const (
	slotEntries = jit.FirstFreeSlot + iota // the address of core.State.Entries
	slotEntryCount
	slotThread // the address of the thread
	slotBase   // the value of the base register

	slotTable = jit.Slots - 256 // the address of each opcode's primitive
)

// The prologue, the primitives and the shared exits fit in this.
const preludeSize = 16 << 10

// registers are the same in every variant.
type registers struct {
	*jit.Frame
	ip           masm.Reg // the token being run
	w            masm.Reg // Forth's working register; in a jump, its cost in fuel
	base         masm.Reg // of the code, or of the table of tokens
	spMin, spMax masm.Reg
	cache        []masm.Reg // the top items of the data stack, whose cells in memory are stale
	scratch      []masm.Reg
}

func newRegisters(f *jit.Frame, cached int) registers {
	r := f.Free
	return registers{f, r[0], r[1], r[2], r[3], r[4], r[5 : 5+cached], r[5+cached : 9]}
}

// enter starts the prologue; bottom is where a return with no call goes.
func (r *registers) enter(bottom masm.Label) {
	r.Prologue()
	r.EmptyCalls(bottom)
	r.Load(masm.Ptr, r.base, r.Slot(slotBase))
	r.Load(masm.Ptr, r.spMin, r.Slot(jit.SPMin))
	r.Load(masm.Ptr, r.spMax, r.Slot(jit.SPMax))
	r.reload()
}

// leave returns to Go with the position in w.
func (r *registers) leave() {
	r.spill()
	r.Epilogue(r.w)
}

// spill brings the cells of the cached items up to date.
func (r *registers) spill() {
	for i, reg := range r.cache {
		r.Store(masm.U32, r.SP.At(4*int32(i)), reg.Arg())
	}
}

func (r *registers) reload() {
	for i, reg := range r.cache {
		r.Load(masm.U32, reg, r.SP.At(4*int32(i)))
	}
}

// findEntry sets pos to the position of the code at addr, and Temp to its bias,
// or else goes to missing.
func (r *registers) findEntry(pos, addr masm.Reg, missing masm.Label) {
	temp := r.Temp()
	r.Op(masm.RotR, temp, addr, masm.Imm(2))
	r.BranchMem(masm.HS, masm.U32, temp, r.Slot(slotEntryCount), missing)
	r.Load(masm.Ptr, pos, r.Slot(slotEntries))
	r.Address(temp, pos.At(0).Plus(temp, 3))
	r.Load(masm.U32, pos, temp.At(0))
	r.Branch(masm.EQ, pos, masm.Imm(0), missing)
	r.Load(masm.U32, temp, temp.At(4))
}

// run enters the code. The table of entries moves as it grows.
func run(host *jit.Host, s *core.State, pos uint32, fuel int) (stop uint32, left int, err error) {
	host.Context[slotEntries], host.Context[slotEntryCount] = execmem.AddressOf(s.Entries), uint64(len(s.Entries))
	return host.Run(s, pos, fuel)
}
