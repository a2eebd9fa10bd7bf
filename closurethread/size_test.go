package closurethread

import (
	"runtime"
	"testing"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/isa"
)

func TestBytesIsWhatAppendAllocates(t *testing.T) {
	const count = 3000
	trace := make([]codecache.Instr, count)
	for i := range trace {
		trace[i].Op = []isa.Opcode{isa.Swap, isa.Literal, isa.QBranch}[i%3]
	}
	th := &thread{makers: &makersChecked, links: make(map[uint32]*link)}
	th.Append(trace) // grows the bookkeeping, which Clear keeps
	th.Clear()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	th.Append(trace)
	runtime.ReadMemStats(&after)
	if got, want := th.Bytes(), int(after.TotalAlloc-before.TotalAlloc); got > want || got < want*9/10 {
		t.Errorf("Bytes is %d, but Append allocated %d", got, want)
	}
}
