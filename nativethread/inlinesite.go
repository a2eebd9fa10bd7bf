package nativethread

import (
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/native/masm"
)

// inlineSite writes an instruction into the thread, with its operands as constants.
type inlineSite struct {
	w                *subroutineWriter
	in               *codecache.Instr
	declined, repaid masm.Label // made on demand
	costAt           int
}

func (s *inlineSite) decline() masm.Label {
	if s.declined == 0 {
		s.declined = s.w.NewLabel()
	}
	return s.declined
}

func (s *inlineSite) refund() masm.Label {
	if s.decline(); s.repaid == 0 {
		s.repaid = s.w.NewLabel()
	}
	return s.repaid
}

func (s *inlineSite) literal() masm.Arg { return masm.Imm(int32(s.in.Operand)) }
func (s *inlineSite) here() masm.Arg    { return masm.Imm(int32(s.in.Here)) }

func (s *inlineSite) cost() {
	s.costAt = s.w.Offset()
	s.w.Move(s.w.w, masm.Imm(int32(s.in.After)))
}

func (s *inlineSite) jump() {
	s.w.jumps[s.in.Pos] = patchPoints{s.costAt, s.w.Offset()}
	s.w.transfer(s.in.Op, s.in.Pos) // until it is linked
	if codecache.IsCall(s.in.Op) {
		s.afterReturn()
	}
}

func (s *inlineSite) jumpTo(pos masm.Reg) {
	s.w.Address(pos, s.w.base.At(0).Plus(pos, 0))
	s.w.CallReg(pos)
	s.afterReturn()
}

func (s *inlineSite) afterReturn() {
	w, elsewhere := s.w, s.w.LabelAt(s.w.elsewhere)
	if !s.in.Resumes {
		w.Jump(elsewhere)
		return
	}
	w.Branch(masm.NE, w.returned(), s.here(), elsewhere)
	w.Op(masm.Add, w.Fuel, w.Fuel, masm.Imm(int32(s.in.After))) // the bias of this way into the trace
}

func (s *inlineSite) exit(b *body, addr masm.Reg) {
	b.Move(s.w.returned(), addr.Arg())
	b.spend()
	b.popReturn(1)
	b.LabelAddress(s.w.undo(), s.refund())
	b.Return()
}

// leafSite writes a primitive that the thread calls, with any literal in w.
type leafSite struct{ inlineSite }

func (s *leafSite) literal() masm.Arg { return s.w.w.Arg() }
