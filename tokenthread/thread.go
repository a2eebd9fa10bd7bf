package tokenthread

import (
	"encoding/binary"

	"github.com/beetlelab/beetle/internal/codecache"
	"github.com/beetlelab/beetle/internal/core"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// A token is an opcode, followed by what its instruction needs:
//
//	(LITERAL)               token value:4
//	BRANCH and the like     token cost:2 distance:4
//	CALL                    token cost:2 distance:4 here:4
//	EXIT                    token cost:2
//	EXECUTE, @EXECUTE       token cost:2 here:4
//
// cost is the fuel that a jump spends, distance is from the token to its target,
// and here is the return address as the program sees it.
const (
	literalAt, literalSize = 1, 5
	costAt                 = 1
	distanceAt, branchSize = 3, 7
	callHereAt             = 7
	executeHereAt          = 3

	leave = byte(codecache.Leave)
)

type state struct {
	core.State
	start core.Cursor
}

type thread struct {
	state  state
	tokens []byte
	run    func(s *state, ip core.Cursor, fuel int) (core.Cursor, int)
}

func newThread(m *machine.Machine) (*codecache.Cache, error) {
	// Position 0 means "not translated", so it holds no instruction.
	t := &thread{tokens: []byte{leave}, run: runChecked}
	if !m.Checked() {
		t.run = runUnchecked
	}
	return codecache.New(m, &t.state.State, t)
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
			t.tokens = order.AppendUint16(t.tokens, uint16(in.After))
		}
		if codecache.IsCall(in.Op) {
			t.tokens = order.AppendUint32(t.tokens, in.Here)
		}
	}
}

func (t *thread) Link(jump *codecache.Instr, pos uint32, cost int) {
	binary.LittleEndian.PutUint16(t.tokens[jump.Pos+costAt:], uint16(cost))
	binary.LittleEndian.PutUint32(t.tokens[jump.Pos+distanceAt:], pos-jump.Pos)
}

func (t *thread) Run(pos uint32, fuel int) (uint32, int, error) {
	t.state.start = core.CursorAt(t.tokens)
	ip, left := t.run(&t.state, t.state.start.Add(int(pos)), fuel)
	return ip.Since(t.state.start), left, nil
}

func (t *thread) Bytes() int   { return len(t.tokens) - 1 }
func (t *thread) Clear()       { t.tokens = t.tokens[:1] }
func (t *thread) Close() error { return nil }
