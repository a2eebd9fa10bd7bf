// Package routines holds the built-in routines: everyday work that the Forth
// asks its host to do, so that a measurement is of dispatch and not of a library.
//
// A program calls one with LIB, and spells the NEXT that follows it as FFh. A
// library may use any number, so it is that spelling which tells the two apart.
// On a Beetle without these routines the call raises -257 like any other.
//
// Saved object modules call routines by number. So a released routine keeps its
// number, its meaning, and the format of any record that it reads.
package routines

import "context"

// First is the number of the first routine.
const First = 0xBEE70000

// Where each group starts, from First.
const (
	everydayGroup     = 0
	surroundingsGroup = 48
	floatGroup        = 96
	numbers           = 256
)

// A Routine is one piece of work.
type Routine struct {
	Name string
	// In and Out count the items that it pops, after its number, and pushes.
	In, Out int
	// Reads lists the operands that are the address and length of a block that it reads.
	Reads []Block
	// Length, if not 0, is the place in [Host.Items] of the number of bytes that it works on.
	Length int
	// Slow marks one that may wait or that reads the clock. Only the reference calls it.
	Slow bool
	// Run must change nothing once it has noted a fault, and so checks first.
	Run func(*Host)
}

// A Block gives the places in [Host.Items] of an address and a length.
type Block struct{ Address, Length int }

var table = func() (all [numbers]*Routine) {
	for start, group := range map[int][]Routine{everydayGroup: everyday, surroundingsGroup: surroundings, floatGroup: floats} {
		for i := range group {
			all[start+i] = &group[i]
		}
	}
	return all
}()

// Marked reports whether rest, what is left of A after a LIB, asks for a built-in routine.
func Marked(rest uint32) bool { return byte(rest) == 0xFF }

// Numbered returns routine n, or nil if there is none.
func Numbered(n uint32) *Routine {
	if n-First < numbers {
		return table[n-First]
	}
	return nil
}

// Named returns the number of the routine with that name, or 0.
func Named(name string) uint32 {
	for i, r := range table {
		if r != nil && r.Name == name {
			return First + uint32(i)
		}
	}
	return 0
}

// MaxItems bounds In and Out.
const MaxItems = 8

// A Host is what the routines of one machine work on.
type Host struct {
	Memory
	// Items holds the operands, deepest first, and takes the results in the same way.
	Items [MaxItems]uint32
	// Err ends the run. The routine is called again if the run resumes.
	Err error
	// Context is that of the run. Only a Slow routine has one.
	Context context.Context

	Streams      Streams
	Surroundings Surroundings

	patterns [256]*[patternSize]byte
}

// Return sets the results, deepest first.
func (h *Host) Return(results ...uint32) {
	copy(h.Items[:], results)
}

// Double returns the two operands from i on as one number.
func (h *Host) Double(i int) uint64 { return uint64(h.Items[i]) | uint64(h.Items[i+1])<<32 }

func flag(b bool) uint32 {
	if b {
		return ^uint32(0)
	}
	return 0
}
