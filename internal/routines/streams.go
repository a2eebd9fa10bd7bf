package routines

import (
	"bytes"
	"fmt"
	"io"
)

// The standard library routines that the built-in ones stand in for.
const (
	standardCR    = 1
	Emit          = 2
	standardKey   = 3
	standardWrite = 7
)

// Streams are the input, output and files of a machine.
type Streams struct {
	// Replaced has bit n set if standard routine n has been replaced or removed.
	// A built-in routine then declines, and the Forth calls routine n itself.
	Replaced uint32
	Output   io.Writer // may be nil
	// Key returns the next byte of input, or -1 at its end.
	Key func() (uint32, error)
	// Write adds to a file's buffer, and reports whether all has been well so far.
	Write func(fid uint32, data []byte) bool

	buffer [256]byte
}

// Declines reports whether standard routine n is not the machine's own.
func (s *Streams) Declines(n uint32) bool { return s.Replaced>>n&1 != 0 }

// MayDelay reports whether an engine may pass on what EMIT writes a little later.
// It may if the output is buffered, and so reports its errors late in any case.
func (s *Streams) MayDelay() bool {
	_, buffered := s.Output.(flusher)
	return buffered && !s.Declines(Emit)
}

type flusher interface{ Flush() error }

// StreamsOf returns the streams of a *machine.Machine. That package sets it.
var StreamsOf func(machine any) *Streams

// Quick returns what an engine may call for routine n, or nil. Besides the
// built-in routines those are CR and EMIT, unless [Streams.Declines] them.
func Quick(n uint32) *Routine {
	switch r := Numbered(n); {
	case r != nil && !r.Slow:
		return r
	case n == Emit:
		return &emit
	case n == standardCR:
		return &lineEnd
	}
	return nil
}

var (
	emit    = Routine{Name: "emit", In: 1, Run: func(h *Host) { h.Err = h.Streams.PrintByte(byte(h.Items[0])) }}
	lineEnd = Routine{Name: "cr", Run: func(h *Host) { h.Err = h.Streams.PrintByte('\n') }}
)

// PrintByte writes one byte of output.
func (s *Streams) PrintByte(b byte) error {
	s.buffer[0] = b
	_, err := s.Print(s.buffer[:1])
	return err
}

// Print writes to the output.
func (s *Streams) Print(text []byte) (int, error) {
	if s.Output == nil {
		return len(text), nil
	}
	n, err := s.Output.Write(text)
	if err != nil {
		return n, fmt.Errorf("writing output: %w", err)
	}
	return len(text), nil
}

// typeText is ( addr u -- addr' u' ), and leaves what it has not written.
func typeText(h *Host) {
	text := h.Read(h.Items[0], h.Items[1])
	if len(text) == 0 || h.Streams.Declines(Emit) {
		return
	}
	n, err := h.Streams.Print(text)
	if n == 0 {
		h.Err = err // or else trying again would repeat a part
	}
	h.Items[0], h.Items[1] = h.Items[0]+uint32(n), h.Items[1]-uint32(n)
	h.Charge(n)
}

// keys is ( addr u -- n | -1 ). It reads n bytes, at most u and none past a line feed.
func keys(h *Host) {
	s, addr, u := &h.Streams, h.Items[0], h.Items[1]
	if h.Items[0] = flag(true); s.Declines(standardKey) || !h.Holds(addr, u) {
		return
	}
	line := s.buffer[:0]
	for len(line) < int(min(u, uint32(len(s.buffer)))) {
		key, err := s.Key()
		if len(line) == 0 {
			h.Err = err
		}
		if err != nil || key > 0xFF {
			break
		}
		if line = append(line, byte(key)); key == '\n' {
			break
		}
	}
	h.Write(addr, line)
	h.Items[0] = uint32(len(line))
	h.Charge(len(line))
}

// splitLine is ( addr u unread -- n | -1 ). The two cells at unread are the
// length and address of some text. If that starts with a whole line that is
// shorter than u, the line moves to addr.
func splitLine(h *Host) {
	addr, u, unread := h.Items[0], h.Items[1], h.Items[2]
	h.Items[0] = flag(true)
	length, start := h.Load(unread), h.Load(unread+4)
	text := h.Read(start, min(length, u))
	n := bytes.IndexByte(text, '\n')
	if n < 0 {
		h.Charge(len(text))
		return
	}
	used := uint32(n + 1)
	if at := bytes.IndexByte(text[:n], '\r'); at >= 0 {
		if at < n-1 {
			used = uint32(at + 1)
		}
		n = at
	}
	h.Write(addr, text[:n])
	h.Store(unread, length-used)
	h.Store(unread+4, start+used)
	h.Items[0] = uint32(n)
	h.Charge(n)
}

var lineFeed = []byte{'\n'}

// write is ( addr u line? fid -- 0 | -1 | 1 ): an ior, or 1 if it declines.
func write(h *Host) {
	s, text, fid := &h.Streams, h.Read(h.Items[0], h.Items[1]), h.Items[3]
	if h.Items[0] = 1; s.Declines(standardWrite) || !h.OK() {
		return
	}
	ok := s.Write(fid, text) && (h.Items[2] == 0 || s.Write(fid, lineFeed))
	h.Items[0] = flag(!ok)
	h.Charge(len(text))
}

// flushOutput shows the output so far, if the host buffers it.
func flushOutput(h *Host) {
	if buffered, ok := h.Streams.Output.(flusher); ok {
		h.Err = buffered.Flush()
	}
}
