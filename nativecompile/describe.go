package nativecompile

import (
	"errors"
	"fmt"
	"runtime"

	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/internal/native/disasm"
)

// Describe compiles each word as it would be if it were called often.
func (t *tiers) Describe(words []layout.Word) (layout.Thread, error) {
	thread := layout.Thread{
		Holds: "optimised machine code, once a word is hot; its rare exits are at the end",
		Next:  []string{"none: compiling has removed it"}, Whole: true,
	}
	if !t.fitStacks() {
		return thread, errors.New("the stacks are where compiled code cannot use them")
	}
	for _, word := range words {
		start := t.code.end
		t.code.credit = maxCredit
		if err := t.code.compile(word[0].Addr); err != nil {
			return thread, err
		}
		slot := layout.Slot{Where: fmt.Sprintf("code+%#x", start), Bytes: t.code.end - start, Contents: []string{"left to the interpreter"}}
		if slot.Bytes > 0 {
			slot.Contents = disasm.Listing(runtime.GOARCH, t.code.host.Code(start, t.code.end), start)
		}
		for _, cell := range word {
			slot.Keys = append(slot.Keys, layout.Keys(cell)...)
		}
		thread.Slots, thread.Bytes = append(thread.Slots, slot), thread.Bytes+slot.Bytes
	}
	return thread, nil
}
