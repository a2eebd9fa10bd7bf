package routines

import (
	"cmp"
	"context"
	"fmt"
	"hash/crc32"
	"io"
	"strings"
	"time"
)

// Surroundings are what a host grants a program besides files. Any may be nil.
// Package machine describes them.
type Surroundings struct {
	Args   []string
	Getenv func(string) string
	Clock  interface {
		Now() (time.Time, error)
		ProcessorTime() (user, system time.Duration, err error)
		Sleep(context.Context, time.Duration) error
	}
	Terminal interface {
		KeyReady() (bool, error)
		Size() (rows, columns int)
		Flush() error
	}
	Input  io.Reader
	Errors io.Writer

	joinedArgs string // made when first wanted
	checksum   uint32
}

// surroundings is in the order of its numbers: add to the end only.
var surroundings = []Routine{
	{Name: "write-error", In: 2, Reads: []Block{{0, 1}}, Slow: true, Run: writeError},
	{Name: "arguments", In: 2, Out: 2, Run: arguments},
	{Name: "getenv", In: 4, Out: 1, Reads: []Block{{0, 1}}, Slow: true, Run: getenv},
	{Name: "utime", Out: 2, Slow: true, Run: utime},
	{Name: "cputime", Out: 4, Slow: true, Run: cputime},
	{Name: "time&date", Out: 6, Slow: true, Run: timeAndDate},
	{Name: "sleep", In: 1, Out: 1, Slow: true, Run: sleep},
	{Name: "key?", Out: 1, Slow: true, Run: keyReady},
	{Name: "form", Out: 2, Slow: true, Run: form},
}

// writeError is ( addr u -- ).
func writeError(h *Host) {
	text := h.Read(h.Items[0], h.Items[1])
	h.Charge(len(text))
	if w := h.Surroundings.Errors; w != nil && len(text) > 0 {
		if _, err := w.Write(text); err != nil {
			h.Err = fmt.Errorf("writing to standard error: %w", err)
		}
	}
}

// deliver writes text to a buffer if it fits, and returns its length in any case.
func (h *Host) deliver(text string, addr, room uint32) uint32 {
	if uint64(len(text)) <= uint64(room) {
		h.Charge(len(text))
		h.Write(addr, []byte(text))
	}
	return uint32(len(text))
}

// arguments is ( addr room -- u checksum ). Each ends with a zero byte. By the
// checksum a saved program knows that it has been given other arguments.
func arguments(h *Host) {
	s := &h.Surroundings
	if s.joinedArgs == "" {
		s.joinedArgs = cmp.Or(strings.Join(s.Args, "\x00"), "beetle") + "\x00"
		s.checksum = crc32.ChecksumIEEE([]byte(s.joinedArgs))
	}
	h.Return(h.deliver(s.joinedArgs, h.Items[0], h.Items[1]), s.checksum)
}

// getenv is ( name u addr room -- u ).
func getenv(h *Host) {
	name, value := h.Read(h.Items[0], h.Items[1]), ""
	if h.Charge(len(name)); h.Surroundings.Getenv != nil {
		value = h.Surroundings.Getenv(string(name))
	}
	h.Return(h.deliver(value, h.Items[2], h.Items[3]))
}

func (h *Host) now() time.Time {
	now := time.Unix(0, 0).UTC()
	if clock := h.Surroundings.Clock; clock != nil {
		now, h.Err = clock.Now()
	}
	return now
}

// utime is ( -- d ), in microseconds since 1970.
func utime(h *Host) {
	t := h.now().UnixMicro()
	h.Return(uint32(t), uint32(t>>32))
}

// cputime is ( -- d-user d-system ), in microseconds.
func cputime(h *Host) {
	var user, system time.Duration
	if clock := h.Surroundings.Clock; clock != nil {
		user, system, h.Err = clock.ProcessorTime()
	}
	u, s := user.Microseconds(), system.Microseconds()
	h.Return(uint32(u), uint32(u>>32), uint32(s), uint32(s>>32))
}

func timeAndDate(h *Host) {
	t := h.now()
	h.Return(uint32(t.Second()), uint32(t.Minute()), uint32(t.Hour()), uint32(t.Day()), uint32(t.Month()), uint32(t.Year()))
}

// Sleeping costs cycles, and is done in short naps, so that a budget ends it.
const (
	cyclesPerMillisecond = 1000
	longestNap           = 100 // milliseconds
)

// sleep is ( ms -- ms-left ).
func sleep(h *Host) {
	nap := min(h.Items[0], longestNap)
	if terminal := h.Surroundings.Terminal; terminal != nil {
		h.Err = terminal.Flush()
	}
	if clock := h.Surroundings.Clock; clock != nil && h.Err == nil {
		h.Err = clock.Sleep(h.Context, time.Duration(nap)*time.Millisecond)
	}
	h.Cost += nap * cyclesPerMillisecond
	h.Items[0] -= nap
}

func keyReady(h *Host) {
	ready := false
	if terminal := h.Surroundings.Terminal; terminal != nil {
		ready, h.Err = terminal.KeyReady()
	} else if input, ok := h.Surroundings.Input.(interface{ Len() int }); ok {
		ready = input.Len() > 0
	}
	h.Return(flag(ready))
}

// form is ( -- rows columns ).
func form(h *Host) {
	h.Return(24, 80)
	if terminal := h.Surroundings.Terminal; terminal != nil {
		if rows, columns := terminal.Size(); rows > 0 && columns > 0 {
			h.Return(uint32(rows), uint32(columns))
		}
	}
}
