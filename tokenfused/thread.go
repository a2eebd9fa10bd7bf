package tokenfused

import (
	"github.com/beetlelab/beetle/internal/codecache"
	"github.com/beetlelab/beetle/internal/core"
	"github.com/beetlelab/beetle/internal/fusion"
)

// A superinstruction is a few 32-bit words, according to how it ends:
//
//	no jump         token operands...
//	computed jump   token cost operands...
//	static jump     token cost target operands...
//
// cost is the fuel that the jump spends. Positions, such as target, are in bytes.
const (
	wordSize = 4
	costAt   = 4
	targetAt = 8
)

type thread struct {
	state core.State
	words []uint32
}

func (t *thread) Append(trace []codecache.Instr) {
	for group := range sequences.Groups(trace) {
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
	t.words[(jump.Pos+costAt)/wordSize], t.words[(jump.Pos+targetAt)/wordSize] = uint32(cost), pos
}

func (t *thread) Run(pos uint32, fuel int) (uint32, int, error) {
	ip := uint(pos)
	fusion.WithSlack(&t.state, func() { ip, fuel = run(&t.state, core.WordsOf(t.words), ip, fuel) })
	return uint32(ip), fuel, nil
}

func (t *thread) Bytes() int   { return (len(t.words) - 1) * wordSize }
func (t *thread) Clear()       { t.words = t.words[:1] }
func (t *thread) Close() error { return nil }
