package register

import (
	_ "embed"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/internal/engine/layout"
)

//go:embed machine.tmpl
var source layout.Source

// Describe translates each word as it would be if all its branches were often taken.
func (t *tiers) Describe(words []layout.Word) (layout.Thread, error) {
	thread := layout.Thread{
		Holds: "three-address instructions, once a word is hot; s0 and r0 are the cells at SP and RP",
		Next:  slices.Concat(source.Block("switch uint(")[:1], []string{"  a case for each instruction, and each sequence joined by &"}),
		Via:   "jump table", Whole: true,
	}
	if !t.fitStacks() {
		return thread, errors.New("the stacks are where translated code cannot use them")
	}
	var traces [][]instruction
	t.eager, t.observe = true, func(code []instruction) { traces = append(traces, slices.Clone(code)) }
	for _, word := range words {
		start, firstExit := len(t.words), len(t.exits)
		traces = traces[:0]
		t.addEntry(word[0].Addr)
		for i := firstExit; i < len(t.exits); i++ {
			if cause := t.exits[i].cause; cause == branched || cause == jumped {
				t.extend(int32(i))
			}
		}
		slot := layout.Slot{Where: layout.Offset(uint32(start) * wordSize), Bytes: (len(t.words) - start) * wordSize}
		if slot.Contents = t.listing(slices.Concat(traces...), start); slot.Bytes == 0 {
			slot.Contents = []string{"no code of its own"}
		}
		for _, cell := range word {
			slot.Keys = append(slot.Keys, layout.Keys(cell)...)
		}
		thread.Slots, thread.Bytes = append(thread.Slots, slot), thread.Bytes+slot.Bytes
	}
	return thread, nil
}

// listing shows code, which was laid out from pos on.
func (t *tiers) listing(code []instruction, pos int) (lines []string) {
	joined := 0
	for _, in := range code {
		f, where := forms[in.token()], "&"
		if joined--; joined < 0 {
			where, joined = fmt.Sprint(pos*wordSize, ":"), 0
			if n := int(t.words[pos]) - len(forms); n >= 0 {
				joined = len(sequences[n]) - 1
			}
		}
		name, _, _ := strings.Cut(f.name, ".")
		parts, next := []string{fmt.Sprintf("%6s %s", where, name)}, pos+1
		for _, field := range []byte(f.fields) {
			switch word := int32(t.words[next]); {
			case field == 'd' || field == 'a' || field == 'b':
				parts = append(parts, map[byte]value{'d': in.d, 'a': in.a, 'b': in.b}[field].asOperand())
			case field == 'j' && t.exits[in.taken].linked:
				parts = append(parts, fmt.Sprint("to ", pos*wordSize+int(word)))
			case field == 'j':
				parts = append(parts, fmt.Sprintf("to $%X", t.exits[in.taken].ep-4))
			case field == 'm' || field == 'k' || field == 's' || field == 'r':
				parts = append(parts, fmt.Sprintf("%s%+d", map[byte]string{'m': "m=", 'k': "k=", 's': "SP", 'r': "RP"}[field], word))
			}
			next += len(in.appendField(nil, field))
		}
		lines, pos = append(lines, strings.Join(parts, " ")), next
	}
	return lines
}

func (v value) asOperand() string {
	switch v.class {
	case dataCell:
		return fmt.Sprint("s", v.cell)
	case returnCell:
		return fmt.Sprint("r", v.cell)
	case variable:
		return fmt.Sprintf("[$%X]", bytesIn(v.cell))
	}
	return fmt.Sprint(int32(v.k))
}
