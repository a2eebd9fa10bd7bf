// Package execmem holds machine code, and calls it without cgo.
//
// No page is ever writable and executable at once: a write makes its pages
// writable and not executable, and then the reverse. A region belongs to one
// machine, so nothing is running in it meanwhile.
package execmem

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync"
	"unsafe"
)

// Available returns why machine code cannot run on this host, or nil if it can.
var Available = sync.OnceValue(probe)

func probe() error {
	if !supportedArch {
		return fmt.Errorf("no machine code is generated for %s, only for amd64 and arm64", runtime.GOARCH)
	}
	if err := Forbidden(); err != nil {
		return err
	}
	page, err := reserve(os.Getpagesize())
	if err != nil {
		return err
	}
	return errors.Join(update(page, func() {}), release(page))
}

// A Region is memory for code, followed by ordinary memory for its data. Pages
// take up room only once they are used.
type Region struct {
	mapping    []byte
	code, data []byte
	cleanup    runtime.Cleanup

	writes []write
	queued []byte
}

type write struct{ offset, size int }

// New maps a region with at least the given sizes.
func New(codeSize, dataSize int) (*Region, error) {
	if err := Available(); err != nil {
		return nil, err
	}
	codeSize = roundUp(codeSize)
	mapping, err := reserve(codeSize + roundUp(dataSize))
	if err != nil {
		return nil, fmt.Errorf("mapping memory for machine code: %w", err)
	}
	r := &Region{mapping: mapping, code: mapping[:codeSize:codeSize], data: mapping[codeSize:]}
	if err := makeWritable(r.data); err != nil {
		return nil, errors.Join(fmt.Errorf("mapping memory for machine code: %w", err), release(mapping))
	}
	r.cleanup = runtime.AddCleanup(r, func(mapping []byte) { _ = release(mapping) }, mapping)
	return r, nil
}

func roundUp(n int) int   { return roundDown(n + os.Getpagesize() - 1) }
func roundDown(n int) int { return n &^ (os.Getpagesize() - 1) }

// Close unmaps the region. One that becomes garbage is unmapped too.
func (r *Region) Close() error {
	r.cleanup.Stop()
	mapping := r.mapping
	*r = Region{}
	return release(mapping)
}

// Write puts code at offset, no later than the next Call.
func (r *Region) Write(offset int, code []byte) {
	r.writes, r.queued = append(r.writes, write{offset, len(code)}), append(r.queued, code...)
}

// Commit carries out the writes so far. Neighbours share one change of protection.
func (r *Region) Commit() error {
	const near = 64 << 10
	writes, queued := r.writes, r.queued
	for len(writes) > 0 {
		low, high, n := writes[0].offset, writes[0].offset, 0
		for ; n < len(writes) && writes[n].offset > low-near && writes[n].offset < high+near; n++ {
			low, high = min(low, writes[n].offset), max(high, writes[n].offset+writes[n].size)
		}
		err := update(r.code[roundDown(low):roundUp(high)], func() {
			for _, w := range writes[:n] {
				written := r.code[w.offset:][:w.size]
				queued = queued[copy(written, queued):]
				syncInstructions(written)
			}
		})
		if err != nil {
			return err
		}
		writes = writes[n:]
	}
	r.writes, r.queued = r.writes[:0], r.queued[:0]
	return nil
}

func update(pages []byte, change func()) error {
	if err := makeWritable(pages); err != nil {
		return fmt.Errorf("writing machine code: %w", err)
	}
	change()
	if err := makeExecutable(pages); err != nil {
		return fmt.Errorf("the system refuses executable memory: %w", err)
	}
	return nil
}

// Call runs the code at offset, giving it the address of the data. The code
// must return soon: until it does, the garbage collector waits.
func (r *Region) Call(offset int) error {
	if len(r.writes) > 0 {
		if err := r.Commit(); err != nil {
			return err
		}
	}
	call(uintptr(AddressOf(r.code[offset:])), uintptr(AddressOf(r.data)))
	runtime.KeepAlive(r)
	return nil
}

// Code returns the committed code, for reading.
func (r *Region) Code(start, end int) []byte { return r.code[start:end] }

// CodeAddress returns the host address of offset 0.
func (r *Region) CodeAddress() uint64 { return AddressOf(r.code) }

// Data returns the data as numbers. It is valid while r is open and reachable.
func Data[T byte | uint32 | uint64](r *Region) []T {
	// Safe: the mapping is aligned to a page, and the length stays inside it.
	return unsafe.Slice((*T)(unsafe.Pointer(&r.data[0])), len(r.data)/int(unsafe.Sizeof(T(0))))
}

// AddressOf returns the host address of a slice, for machine code. That is safe
// for a slice that is held by an object on the heap: Go moves only stacks.
func AddressOf[T any](s []T) uint64 { return uint64(uintptr(unsafe.Pointer(unsafe.SliceData(s)))) }
