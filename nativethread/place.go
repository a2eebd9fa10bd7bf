package nativethread

import (
	"iter"
	"runtime"

	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/isa"
)

// skip aligns to the next paragraph, and then adds so many bytes of padding.
func (r *registers) skip(bytes int) {
	r.Align(paragraph)
	for end := r.Offset() + bytes; r.Offset() < end; r.Align(paragraph) {
		r.ReturnLeaf() // any short instruction would do
	}
}

// startPrimitive skips to where a primitive as long as draft touches the fewest
// cache lines, since one that straddles two is slower. Giving each a line of its
// own is worse on large programs: jumps at like offsets are predicted badly.
func (r *registers) startPrimitive(p jit.Placement, draft span) {
	const line = 64
	r.skip(p.Gap(paragraph))
	if spare := (draft.start - draft.end) & (line - 1); r.Offset()%line > spare {
		r.Align(line)
	}
}

// opcodes yields the opcodes that have templates, in p's order.
func opcodes(p jit.Placement) iter.Seq[isa.Opcode] {
	return func(yield func(isa.Opcode) bool) {
		for _, op := range p.Order(len(templates)) {
			if templates[op] != nil && !yield(isa.Opcode(op)) {
				return
			}
		}
	}
}

func (t *threadedCode) Place(seed uint64) error { return t.layOut(jit.NewPlacement(seed)) }

// layOut writes the primitives, and starts an empty thread.
func (t *threadedCode) layOut(p jit.Placement) error {
	t.spans = writeThreadedPrelude(t.frame, t.design, p)
	t.host.Write(0, t.frame.Finish())
	t.makeTokens()
	// Position 0 means "not translated", so it holds no instruction.
	t.start = t.width + p.Shift(t.width)
	t.thread = append(t.thread[:0], make([]byte, t.start)...)
	return t.host.Commit()
}

func (c *subroutineCode) Place(seed uint64) error {
	c.layOut(jit.NewPlacement(seed))
	return c.Commit()
}

// layOut writes the primitives, and starts an empty thread.
func (c *subroutineCode) layOut(p jit.Placement) {
	c.subroutineWriter = *newSubroutineWriter(c.Frame, c.design, p)
	c.host.Write(0, c.Finish())
	// A trace starts wherever the last one ended, so at any address that an instruction can have.
	unit := 1
	if runtime.GOARCH == "arm64" {
		unit = 4
	}
	c.start = preludeSize + p.Shift(unit)
	c.Clear()
}
