package tokenfused

import (
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/engine/fusion"
)

// A superinstruction is a few 32-bit words, according to how it ends:
//
//	no jump         token operands...
//	computed jump   token cost operands...
//	static jump     token cost distance operands...
//
// cost is the fuel that the jump spends. Positions and distances are in bytes.
const (
	wordSize   = 4
	costAt     = 4
	distanceAt = 8

	lastToken = 1<<10 - 1
)

// The build fails here if the superinstructions outgrow their tokens.
const _ = uint(lastToken - superinstructions)

type state struct {
	core.State
	start core.Cursor // of the thread
}

type thread struct {
	state state
	words []uint32
}

func (t *thread) Append(trace []codecache.Instr) {
	for group := range fusion.Chosen.Groups(trace) {
		group.Place(uint32(len(t.words)) * wordSize)
		t.words = append(t.words, uint32(group.Token))
		if last := group.Last(); codecache.HasStaticTarget(last.Op) {
			t.words = append(t.words, 0, 0) // for Link
		} else if codecache.HasComputedTarget(last.Op) {
			t.words = append(t.words, uint32(last.After))
		}
		t.words = append(t.words, group.Operands...)
	}
}

func (t *thread) Link(jump *codecache.Instr, pos uint32, cost int) {
	t.words[(jump.Pos+costAt)/wordSize], t.words[(jump.Pos+distanceAt)/wordSize] = uint32(cost), pos-jump.Pos
}

func (t *thread) Run(pos uint32, fuel int) (uint32, int, error) {
	s := &t.state
	s.start = core.CursorOf(t.words)
	ip, left := s.start.Plus(int(pos)), int32(fuel) // a slice of fuel is small
	fusion.WithSlack(&s.State, func() { ip, left = run(0, s, 0, ip, s.Mem, s.SP, s.RP, *s.Mem.Cell(s.SP), left) })
	return uint32(ip.Minus(s.start)), int(left), nil
}

func (t *thread) Bytes() int   { return (len(t.words) - 1) * wordSize }
func (t *thread) Clear()       { t.words = t.words[:1] }
func (t *thread) Close() error { return nil }
