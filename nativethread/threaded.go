package nativethread

import (
	"encoding/binary"
	"errors"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/native/execmem"
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/internal/native/masm"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// threadedCode is a thread of tokens, which is data, and the primitives that
// run it, which are written once.
type threadedCode struct {
	design
	frame  *jit.Frame
	host   *jit.Host
	state  *core.State
	tokens [256]uint64
	thread []byte
	start  int // of its first token
	spans  *spans
}

// spans are the parts of a prelude.
type spans struct {
	primitives [256]span // by opcode
	shared     span      // the one NEXT, if there is one
}

func (t *threadedCode) tableAddress() uint64 { return execmem.AddressOf(t.host.Context[slotTable:]) }

// A token is followed by 32-bit operands, padded to a whole number of tokens:
//
//	(LITERAL)             value
//	BRANCH and the like   cost distance
//	CALL                  cost distance here
//	EXIT                  cost
//	EXECUTE, @EXECUTE     cost here
//
// cost is the fuel that the jump spends, distance is from token to token, and
// here is the return address as the program sees it.
func operandCount(op isa.Opcode) (n int) {
	switch {
	case codecache.HasStaticTarget(op):
		n = 2
	case codecache.HasComputedTarget(op), op == isa.Literal:
		n = 1
	}
	if codecache.IsCall(op) {
		n++
	}
	return n
}

func (t *technique) size(op isa.Opcode) int {
	return t.width + (4*operandCount(op)+t.width-1)/t.width*t.width
}

func newThreadedCode(m *machine.Machine, state *core.State, d design) (codecache.Thread, error) {
	host, frame, err := jit.NewHost(m, preludeSize, 0)
	if err != nil {
		return nil, err
	}
	t := &threadedCode{design: d, frame: frame, host: host, state: state}
	if err := t.layOut(jit.Placement{}); err != nil {
		return nil, errors.Join(err, host.Close())
	}
	return t, nil
}

func (t *threadedCode) makeTokens() {
	host := t.host
	table := host.Context[slotTable:]
	for op, primitive := range t.spans.primitives {
		offset := primitive.start
		table[op] = host.CodeAddress() + uint64(offset)
		t.tokens[op] = t.token(place{uint8(op), offset, table[op], execmem.AddressOf(table[op:])})
	}
	host.Context[slotBase] = host.CodeAddress()
	if t.baseIsTable {
		host.Context[slotBase] = t.tableAddress()
	}
}

// writeThreadedPrelude writes a draft first, to learn how long each primitive is.
func writeThreadedPrelude(f *jit.Frame, d design, p jit.Placement) *spans {
	return rewriteThreadedPrelude(f, d, p, rewriteThreadedPrelude(f, d, jit.Placement{}, new(spans)))
}

func rewriteThreadedPrelude(f *jit.Frame, d design, p jit.Placement, draft *spans) *spans {
	f.Reset(0)
	at := new(spans)
	r := newRegisters(f, d.cached)
	s := &threadedSite{registers: &r, technique: d.technique, stop: f.NewLabel(), repay: f.NewLabel()}
	if d.sharedNext {
		s.shared = f.NewLabel()
	}
	r.enter(s.stop)
	r.Load(masm.U32, r.w, r.Slot(jit.Pos))
	s.jumpTo(r.w)
	if shift := p.Shift(paragraph); shift > 0 {
		r.skip(shift)
	}
	if d.sharedNext {
		r.Align(paragraph)
		r.Bind(s.shared)
		at.shared.start = r.Offset()
		s.dispatch(&r)
		at.shared.end = r.Offset()
	}

	r.Bind(s.repay)
	r.Op(masm.Add, r.Fuel, r.Fuel, r.w.Arg())
	r.Align(paragraph)
	r.Bind(s.stop)
	at.primitives[codecache.Leave].start = r.Offset()
	r.Load(masm.U32, r.w, r.Slot(slotThread))
	r.Op(masm.Sub, r.w, r.ip, r.w.Arg())
	r.leave()
	at.primitives[codecache.Leave].end = r.Offset()

	for s.op = range opcodes(p) {
		r.startPrimitive(p, draft.primitives[s.op])
		primitive := &at.primitives[s.op]
		primitive.start = r.Offset()
		write(&r, s, s.op)
		if primitive.next = r.Offset(); codecache.FallsThrough(s.op) {
			s.next(r.ip.At(int32(s.size(s.op))))
		}
		primitive.end = r.Offset()
	}
	return at
}

// threadedSite makes a primitive find its operands through ip.
type threadedSite struct {
	*registers
	*technique
	op                  isa.Opcode
	stop, repay, shared masm.Label
}

// next is NEXT.
func (s *threadedSite) next(token masm.Mem) {
	s.Address(s.ip, token)
	if s.shared != 0 {
		s.Jump(s.shared)
	} else {
		s.dispatch(s.registers)
	}
}

func (s *threadedSite) operand(w masm.Width, d masm.Reg, n int) masm.Arg {
	s.Load(w, d, s.ip.At(int32(s.width+4*n)))
	return d.Arg()
}

func (s *threadedSite) decline() masm.Label { return s.stop }
func (s *threadedSite) refund() masm.Label  { return s.repay }
func (s *threadedSite) literal() masm.Arg   { return s.operand(masm.U32, s.w, 0) }
func (s *threadedSite) here() masm.Arg      { return s.operand(masm.U32, s.Temp(), operandCount(s.op)-1) }
func (s *threadedSite) cost()               { s.operand(masm.U32, s.w, 0) }
func (s *threadedSite) jump()               { s.next(s.ip.At(0).Plus(s.operand(masm.S32, s.w, 1).Reg, 0)) }

func (s *threadedSite) jumpTo(pos masm.Reg) {
	s.Load(masm.Ptr, s.ip, s.Slot(slotThread))
	s.next(s.ip.At(0).Plus(pos, 0))
}

func (s *threadedSite) exit(b *body, addr masm.Reg) {
	pos := b.lookUp(addr)
	b.popReturn(1)
	s.jumpTo(pos)
}

func (t *threadedCode) Append(trace []codecache.Instr) {
	for i := range trace {
		in := &trace[i]
		in.Pos = uint32(len(t.thread))
		var token [8]byte
		binary.LittleEndian.PutUint64(token[:], t.tokens[in.Op])
		t.thread = append(append(t.thread, token[:t.width]...), make([]byte, t.size(in.Op)-t.width)...)
		if in.Op == isa.Literal {
			t.setOperand(in, 0, in.Operand)
		} else if codecache.HasComputedTarget(in.Op) {
			t.setOperand(in, 0, uint32(in.After))
		}
		if codecache.IsCall(in.Op) {
			t.setOperand(in, operandCount(in.Op)-1, in.Here)
		}
	}
}

func (t *threadedCode) setOperand(in *codecache.Instr, n int, value uint32) {
	binary.LittleEndian.PutUint32(t.thread[int(in.Pos)+t.width+4*n:], value)
}

func (t *threadedCode) Link(jump *codecache.Instr, pos uint32, cost int) {
	t.setOperand(jump, 0, uint32(cost))
	t.setOperand(jump, 1, pos-jump.Pos)
}

func (t *threadedCode) Run(pos uint32, fuel int) (uint32, int, error) {
	t.host.Context[slotThread] = execmem.AddressOf(t.thread)
	return run(t.host, t.state, pos, fuel)
}

func (t *threadedCode) Bytes() int   { return len(t.thread) - t.start }
func (t *threadedCode) Clear()       { t.thread = t.thread[:t.start] }
func (t *threadedCode) Close() error { return t.host.Close() }
