package machine

import (
	"fmt"
	"slices"
)

const writeBufferSize = 32 << 10

// A writeBuffer holds what the built-in routine has written to one file. All are
// flushed before anything could see the difference: any other use of a file, a
// host's own routine, a wait for input, and a halt.
type writeBuffer struct {
	data    []byte
	failure error // of a flush; the file's next write, flush or close reports it
}

// writeLater reports whether all has been well so far.
func (t *fileTable) writeLater(fid uint32, data []byte) bool {
	if t.lookup(fid) == nil {
		return false
	}
	for len(t.buffers) < int(fid) {
		t.buffers = append(t.buffers, writeBuffer{})
	}
	b := &t.buffers[fid-1]
	for len(data) > 0 && b.failure == nil {
		if !slices.Contains(t.unflushed, fid) {
			t.unflushed = append(t.unflushed, fid)
		}
		n := min(len(data), writeBufferSize-len(b.data))
		if b.data, data = append(b.data, data[:n]...), data[n:]; len(b.data) == writeBufferSize {
			t.flush()
		}
	}
	return t.takeFailure(fid) == nil
}

func (t *fileTable) flush() {
	for _, fid := range t.unflushed {
		b := &t.buffers[fid-1]
		if _, err := t.open[fid-1].Write(b.data); err != nil {
			b.failure = fmt.Errorf("writing a file: %w", err)
		}
		b.data = b.data[:0]
	}
	t.unflushed = t.unflushed[:0]
}

func (t *fileTable) takeFailure(fid uint32) (failure error) {
	if i := fid - 1; i < uint32(len(t.buffers)) {
		failure, t.buffers[i].failure = t.buffers[i].failure, nil
	}
	return failure
}
