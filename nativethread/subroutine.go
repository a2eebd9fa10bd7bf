package nativethread

import (
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/internal/native/masm"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

const (
	maxSubroutineInstructions = 1 << 17
	maxInstructionBytes       = 256
	// The cache looks at its cap between traces, so a few more may be added.
	subroutineCodeSize = preludeSize + (maxSubroutineInstructions+8192)*maxInstructionBytes
)

// subroutineCode is a thread that is itself machine code: a call of each
// primitive, or else its body. Jumps, calls and returns are in line in both.
//
// A Beetle call is a machine call too, so that the processor predicts its return.
// The program may have changed its return address, so the code after the call
// compares that with the one it pushed, and looks up any other.
type subroutineCode struct {
	subroutineWriter
	host       *jit.Host
	state      *core.State
	design     design
	start, end int // of the thread so far
}

type subroutineWriter struct {
	registers
	inline bool

	// Offsets in the prelude.
	primitives      [isa.Count]span
	stop, elsewhere int

	sites     []inlineSite // of the trace being written
	jumps     map[uint32]patchPoints
	traceEnds []int // where each trace gives way to its ways of declining
}

// patchPoints are the offsets of the two instructions that Link rewrites.
type patchPoints struct{ cost, jump int }

func newSubroutineCode(m *machine.Machine, state *core.State, d design) (codecache.Thread, error) {
	host, frame, err := jit.NewHost(m, subroutineCodeSize, 0)
	if err != nil {
		return nil, err
	}
	host.Context[slotBase] = host.CodeAddress()
	c := &subroutineCode{host: host, state: state, design: d}
	c.Frame = frame
	c.layOut(jit.Placement{})
	return c, nil
}

// After a machine return, returned holds Beetle's return address, and undo the
// address of the code that declines the EXIT.
func (w *subroutineWriter) returned() masm.Reg { return w.scratch[0] }
func (w *subroutineWriter) undo() masm.Reg     { return w.scratch[1] }

// newSubroutineWriter starts by writing the prelude, after a draft that shows how long each primitive is.
func newSubroutineWriter(f *jit.Frame, d design, p jit.Placement) *subroutineWriter {
	return rewriteSubroutinePrelude(f, d, p, rewriteSubroutinePrelude(f, d, jit.Placement{}, new(subroutineWriter)))
}

func rewriteSubroutinePrelude(f *jit.Frame, d design, p jit.Placement, draft *subroutineWriter) *subroutineWriter {
	f.Reset(0)
	w := &subroutineWriter{registers: newRegisters(f, d.cached), inline: d.inline, jumps: map[uint32]patchPoints{}}
	bottom, missing, stop := w.NewLabel(), w.NewLabel(), w.NewLabel()
	enterAt := func(pos masm.Reg) {
		w.Address(pos, w.base.At(0).Plus(pos, 0))
		w.JumpReg(pos)
	}
	w.enter(bottom)
	w.Load(masm.U32, w.ip, w.Slot(jit.Pos))
	enterAt(w.ip)

	// A return from a call that was made before the code was last entered.
	w.Bind(bottom)
	w.EmptyCalls(bottom)
	w.elsewhere = w.Offset()
	w.findEntry(w.ip, w.returned(), missing)
	w.Op(masm.Add, w.Fuel, w.Fuel, w.Temp().Arg())
	enterAt(w.ip)
	w.Bind(missing)
	w.Address(w.RP, w.RP.At(-4))
	w.JumpReg(w.undo())

	// A primitive that declines finds its position in the thread from its return address.
	leaf := &leafSite{inlineSite{w: w, declined: w.NewLabel()}}
	w.Bind(leaf.declined)
	w.LeafReturnAddress(w.w)
	w.Op(masm.Sub, w.w, w.w, w.base.Arg())
	w.Op(masm.Sub, w.w, w.w, masm.Imm(1))
	w.Bind(stop)
	w.stop = w.Offset()
	w.leave()

	w.skip(p.Shift(paragraph))
	for op := range opcodes(p) {
		if w.calls(op) {
			w.startPrimitive(p, draft.primitives[op])
			w.primitives[op].start = w.Offset()
			write(&w.registers, leaf, op)
			w.primitives[op].next = w.Offset()
			w.ReturnLeaf()
			w.primitives[op].end = w.Offset()
		}
	}
	return w
}

// calls reports whether the thread calls a primitive for op.
func (w *subroutineWriter) calls(op isa.Opcode) bool {
	return !w.inline && !codecache.HasStaticTarget(op) && !codecache.HasComputedTarget(op)
}

// writeTrace puts the side exits after the trace, off the usual path.
func (w *subroutineWriter) writeTrace(origin int, trace []codecache.Instr) []byte {
	w.Reset(origin)
	w.sites = w.sites[:0]
	for i := range trace {
		in := &trace[i]
		in.Pos = uint32(w.Offset())
		switch {
		case in.Op == codecache.Leave:
			w.stopAt(in.Pos)
		case w.calls(in.Op):
			if in.Op == isa.Literal {
				w.Move(w.w, masm.Imm(int32(in.Operand)))
			}
			w.CallLeaf(w.LabelAt(w.primitives[in.Op].start))
		default:
			w.sites = append(w.sites, inlineSite{w: w, in: in})
			write(&w.registers, &w.sites[len(w.sites)-1], in.Op)
		}
	}
	w.traceEnds = append(w.traceEnds, w.Offset())
	for _, s := range w.sites {
		if s.repaid != 0 {
			w.Bind(s.repaid)
			w.Op(masm.Add, w.Fuel, w.Fuel, w.w.Arg())
		}
		if s.declined != 0 {
			w.Bind(s.declined)
			w.stopAt(s.in.Pos)
		}
	}
	return w.Finish()
}

func (w *subroutineWriter) stopAt(pos uint32) {
	w.Move(w.w, masm.Imm(int32(pos)))
	w.Jump(w.LabelAt(w.stop))
}

// transfer is the instruction that goes to a static target.
func (w *subroutineWriter) transfer(op isa.Opcode, pos uint32) {
	if op == isa.Call {
		w.Call(w.LabelAt(int(pos)))
	} else {
		w.Jump(w.LabelAt(int(pos)))
	}
}

func (c *subroutineCode) Append(trace []codecache.Instr) {
	code := c.writeTrace(c.end, trace)
	c.host.Write(c.end, code)
	c.end += len(code)
}

func (c *subroutineCode) Link(jump *codecache.Instr, pos uint32, cost int) {
	at := c.jumps[jump.Pos]
	c.Reset(at.cost)
	c.Move(c.w, masm.Imm(int32(cost)))
	c.host.Write(at.cost, c.Finish())
	c.Reset(at.jump)
	c.transfer(jump.Op, pos)
	c.host.Write(at.jump, c.Finish())
}

// Commit makes the code executable. It is separate so that the cache can time it as translation.
func (c *subroutineCode) Commit() error { return c.host.Commit() }

func (c *subroutineCode) Run(pos uint32, fuel int) (uint32, int, error) {
	return run(c.host, c.state, pos, fuel)
}

func (c *subroutineCode) Clear() {
	c.end, c.traceEnds = c.start, c.traceEnds[:0]
	clear(c.jumps)
}

func (c *subroutineCode) Bytes() int   { return c.end - c.start }
func (c *subroutineCode) Close() error { return c.host.Close() }
