package tokenthread

import (
	"encoding/binary"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// A token is an opcode, followed by what its instruction needs:
//
//	(LITERAL)               token value:4
//	BRANCH and the like     token cost:3 target:4
//	CALL                    token cost:3 target:4 here:4
//	EXIT                    token cost:3
//	EXECUTE, @EXECUTE       token cost:3 here:4
//
// cost is the fuel that a jump spends, target is a position in the thread,
// and here is the return address as the program sees it.
const (
	literalAt, literalSize = 1, 5
	targetAt, branchSize   = 4, 8
	callHereAt             = 8
	executeHereAt          = 4

	leave = byte(codecache.Leave)
)

type thread struct {
	state  core.State
	tokens []byte
	run    func(s *core.State, thread core.Tokens, ip uint, fuel int) (uint, int)
}

func newThread(m *machine.Machine) (*codecache.Cache, error) {
	// Position 0 means "not translated", so it holds no instruction.
	t := &thread{tokens: []byte{leave}, run: runChecked}
	if !m.Checked() {
		t.run = runUnchecked
	}
	return codecache.New(m, &t.state, t, codecache.Options{})
}

func (t *thread) Append(trace []codecache.Instr) {
	order := binary.LittleEndian
	for i := range trace {
		in := &trace[i]
		in.Pos = uint32(len(t.tokens))
		t.tokens = append(t.tokens, byte(in.Op))
		switch {
		case in.Op == isa.Literal:
			t.tokens = order.AppendUint32(t.tokens, in.Operand)
		case codecache.HasStaticTarget(in.Op):
			t.tokens = append(t.tokens, make([]byte, branchSize-1)...) // for Link
		case codecache.HasComputedTarget(in.Op):
			t.tokens = order.AppendUint32(t.tokens[:in.Pos], withCost(in.Op, int(in.After)))
		}
		if codecache.IsCall(in.Op) {
			t.tokens = order.AppendUint32(t.tokens, in.Here)
		}
	}
}

func withCost(op isa.Opcode, cost int) uint32 { return uint32(op) | uint32(cost)<<8 }

func (t *thread) Link(jump *codecache.Instr, pos uint32, cost int) {
	binary.LittleEndian.PutUint32(t.tokens[jump.Pos:], withCost(jump.Op, cost))
	binary.LittleEndian.PutUint32(t.tokens[jump.Pos+targetAt:], pos)
}

func (t *thread) Run(pos uint32, fuel int) (uint32, int, error) {
	ip, left := t.run(&t.state, core.TokensOf(t.tokens), uint(pos), fuel)
	return uint32(ip), left, nil
}

func (t *thread) Bytes() int   { return len(t.tokens) - 1 }
func (t *thread) Clear()       { t.tokens = t.tokens[:1] }
func (t *thread) Close() error { return nil }
