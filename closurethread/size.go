package closurethread

import (
	"runtime"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/isa"
)

// Bytes returns the heap taken by the closures and their links. It measures one
// of each kind, which is slow.
func (t *thread) Bytes() (total int) {
	var sizes [256]int
	for _, op := range t.ops {
		if sizes[op] == 0 {
			sizes[op] = t.measure(op)
		}
		total += sizes[op]
	}
	return total
}

func (t *thread) measure(op isa.Opcode) int {
	in := &codecache.Instr{Op: op}
	var to *link // outside the closure, so that the link reaches the heap too
	size := core.HeapBytes(func() (made any) {
		made, to = t.make(in, nil)
		return made
	})
	runtime.KeepAlive(to)
	return size
}
