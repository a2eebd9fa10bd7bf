package core

import (
	"encoding/binary"
	"unsafe"
)

// The portable engines have no other unsafe code, but for register's loop. It exists
// because a bounds check on top of Beetle's own would be paid on every access.

// Memory is the start of a block that is read and written without bounds checks.
//
// That is safe because generated code passes only a stack address within the
// limits of [State], an address that it has compared with the size of memory,
// or one that it has masked to the block's padded size.
type Memory struct{ base unsafe.Pointer }

func memoryOf[T uint32 | byte](block []T) Memory {
	return Memory{unsafe.Pointer(unsafe.SliceData(block))}
}

// Cell returns the cell at an aligned address.
func (m Memory) Cell(addr uint) *uint32 { return (*uint32)(unsafe.Add(m.base, addr)) }

// Byte returns the byte at addr, where byte 0 of a cell is its least significant.
func (m Memory) Byte(addr uint) *byte { return (*byte)(unsafe.Add(m.base, addr^byteSwizzle)) }

// At returns the byte at offset i in the host's order, which suits marks.
func (m Memory) At(i uint) byte { return *(*byte)(unsafe.Add(m.base, i)) }

// Tokens is the start of a thread of bytes that is read without bounds checks.
//
// That is safe because programs cannot write there, every trace ends in a token
// that does not fall through, and every jump was laid out to reach a token.
type Tokens struct{ base unsafe.Pointer }

// TokensOf returns the start of thread.
func TokensOf(thread []byte) Tokens { return Tokens{unsafe.Pointer(unsafe.SliceData(thread))} }

// Byte returns the byte at pos.
func (t Tokens) Byte(pos uint) byte { return *(*byte)(unsafe.Add(t.base, pos)) }

// Uint32 returns the little-endian number at pos.
func (t Tokens) Uint32(pos uint) uint32 {
	return binary.LittleEndian.Uint32((*[4]byte)(unsafe.Add(t.base, pos))[:])
}

// A Cursor is a place in a thread of 32-bit words, safe for the reasons that
// [Tokens] is. It takes one register, where a start and a position take two.
type Cursor struct{ at unsafe.Pointer }

// CursorOf returns the start of thread.
func CursorOf(thread []uint32) Cursor { return Cursor{unsafe.Pointer(unsafe.SliceData(thread))} }

// Word returns the word that starts n bytes on.
func (c Cursor) Word(n int) uint32 { return *(*uint32)(unsafe.Add(c.at, n)) }

// Plus returns the place n bytes on, which must be in the thread.
func (c Cursor) Plus(n int) Cursor { return Cursor{unsafe.Add(c.at, n)} }

// Minus returns how many bytes c lies after start.
func (c Cursor) Minus(start Cursor) int { return int(uintptr(c.at) - uintptr(start.at)) }
