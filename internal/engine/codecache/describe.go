package codecache

import (
	"errors"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/internal/engine/layout"
)

// A SelfDescriber is a Thread that can show itself.
type SelfDescriber interface {
	// Outline returns a description with no size and no slots.
	Outline() layout.Thread
	// DescribeSlot completes the slot that starts with in. The next starts at end, or that is 0.
	DescribeSlot(slot *layout.Slot, in Instr, end uint32)
}

// Describe implements [layout.Describer].
func (c *Cache) Describe(words []layout.Word) (layout.Thread, error) {
	describer, ok := c.thread.(SelfDescriber)
	if !ok {
		return layout.Thread{}, errors.New("the engine cannot describe its thread")
	}
	for _, word := range words {
		c.translateWord(word)
	}
	for _, in := range c.instrs {
		if to := c.lookup(in.EP); in.jump != 0 && to.Pos != 0 {
			c.link(int(in.jump-1), to)
		}
	}
	if err := c.commit(); err != nil {
		return layout.Thread{}, err
	}
	thread := describer.Outline()
	thread.Bytes = c.thread.Bytes()
	for rest := c.instrs; len(rest) > 0; {
		members, end := 1, uint32(0)
		for members < len(rest) && rest[members].Joined {
			members++
		}
		if members < len(rest) {
			end = rest[members].Pos
		}
		slot := newSlot(rest[:members])
		describer.DescribeSlot(&slot, rest[0], end)
		thread.Slots, rest = append(thread.Slots, slot), rest[members:]
	}
	return thread, nil
}

// translateWord starts a trace wherever running the word would.
func (c *Cache) translateWord(word layout.Word) {
	targets, first := map[uint32]bool{}, len(c.instrs)
	for _, cell := range word {
		for _, in := range cell.Instructions {
			targets[in.Operand] = targets[in.Operand] || in.Jumps()
		}
	}
	for _, cell := range word {
		covers := func(in Instr) bool { return !in.owesFetch && in.EP == cell.Addr+4 && in.A == cell.Bits }
		if c.translatable(cell.Addr) && (targets[cell.Addr] || !slices.ContainsFunc(c.instrs[first:], covers)) {
			c.entry(cell.Addr)
		}
	}
}

func newSlot(members []Instr) (slot layout.Slot) {
	var names []string
	for _, in := range members {
		name := in.Op.String()
		switch {
		case in.jump != 0:
			name = "stub"
		case in.Op == Leave:
			name = "leave"
		}
		if names = append(names, name); !in.owesFetch {
			slot.Keys = append(slot.Keys, layout.Key{EP: in.EP, A: in.A})
		}
	}
	slot.Name, slot.Where = strings.Join(names, " "), layout.Offset(members[0].Pos)
	return slot
}
