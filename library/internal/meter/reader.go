package meter

import (
	"encoding/binary"
	"fmt"
)

// A reader takes WebAssembly's binary format apart. After its first error it
// reads zeros.
type reader struct {
	rest []byte
	err  error
}

func (r *reader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf(format, args...)
	}
	r.rest = nil
}

func (r *reader) take(n uint32) []byte {
	if uint64(n) > uint64(len(r.rest)) {
		r.fail("the module is cut short")
		return nil
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *reader) byte() byte {
	if b := r.take(1); len(b) == 1 {
		return b[0]
	}
	return 0
}

func (r *reader) uint() uint32 {
	x, n := binary.Uvarint(r.rest)
	if n <= 0 || n > 5 || x >= 1<<32 {
		r.fail("the module is cut short or has a malformed number")
		return 0
	}
	r.rest = r.rest[n:]
	return uint32(x)
}

func (r *reader) skipNumbers(count int) {
	for range count {
		for r.byte() >= 0x80 {
			continue
		}
	}
}

// sized reads a length and that many bytes.
func (r *reader) sized() []byte { return r.take(r.uint()) }

// each reads a count and that many items, and returns the count.
func (r *reader) each(item func()) uint32 {
	count := r.uint()
	for i := uint32(0); i < count && r.err == nil; i++ {
		item()
	}
	return count
}

func appendUint(code []byte, x uint32) []byte { return binary.AppendUvarint(code, uint64(x)) }

func appendSized(code, content []byte) []byte {
	return append(appendUint(code, uint32(len(content))), content...)
}
