package register

// A class is the sort of thing that a value is worked out from.
type class uint8

const (
	dataCell   class = iota // a cell of the data stack
	returnCell              // a cell of the return stack
	variable                // a cell at a constant address, away from the stacks
	constant
	dataPointer // SP itself
	returnPointer
)

// A place is a register. The cells of a stack count from where its pointer was
// last set, and rise as it is popped. Variables count from address 0.
type place struct {
	class class
	cell  int32
}

// A value is what a place holds, times m, plus k. The translator keeps one for
// each stack item, so moving, copying, scaling and offsetting items takes no code.
type value struct {
	place
	m, k uint32
	// back marks the return address of a word that is being expanded in line.
	back bool
}

func contents(p place) value { return value{place: p, m: 1} }
func number(k uint32) value  { return value{place: place{class: constant}, k: k} }

func (v value) isConstant() bool { return v.class == constant }
func (v value) isPointer() bool  { return v.class >= dataPointer }

// copied returns v as a number like any other. Only a call makes a return address, which bounds how many there are.
func (v value) copied() value {
	v.back = false
	return v
}

// isPlain reports whether v is just what a place holds.
func (v value) isPlain() bool { return v.class <= variable && v.m == 1 && v.k == 0 }

// scaled returns v times m, plus k. A pointer can only be offset.
func (v value) scaled(m, k uint32) value {
	if v.m*m == 0 {
		return number(v.k*m + k)
	}
	return value{place: v.place, m: v.m * m, k: v.k*m + k}
}

func (v value) mode() mode {
	switch v.class {
	case dataCell:
		return modeS
	case constant:
		return modeK
	}
	return modeX
}

// appendOperand appends a constant, or else the place of v.
func (v value) appendOperand(words []uint32) []uint32 {
	switch v.class {
	case dataCell:
		return append(words, bytesIn(v.cell))
	case returnCell:
		return append(words, bytesIn(v.cell), ^uint32(0))
	case variable:
		return append(words, bytesIn(v.cell), 0)
	}
	return append(words, v.k)
}

func bytesIn(cells int32) uint32 { return uint32(cells) * 4 }

// A frame is the part of a stack that a trace knows, in cells.
type frame struct {
	top int32
	// The trace has used the cells from low to just before high. Those that it has
	// popped are unspecified, and so are free to hold results.
	low, high int32
	// The cells from checkedLow to just before checkedHigh are within the stack's limits.
	checkedLow, checkedHigh int32
}

// A trace ends when a stack is maxDrift cells from its pointer, and names no item
// deeper than maxDepth. So the number of a cell fits a byte.
const (
	maxDrift = 48
	maxDepth = 48
)

// A stack is what a stack of the machine would hold.
type stack struct {
	frame
	class  class
	values [256]value
}

func (s *stack) at(cell int32) *value { return &s.values[uint8(cell)] }

// item returns the item that has depth others on top of it.
func (s *stack) item(depth int32) *value {
	for ; s.high <= s.top+depth; s.high++ {
		*s.at(s.high) = contents(place{s.class, s.high})
	}
	return s.at(s.top + depth)
}

func (s *stack) home(depth int32) place { return place{s.class, s.top + depth} }

func (s *stack) pop() value {
	v := *s.item(0)
	s.top++
	return v
}

func (s *stack) drop(n int32) {
	for range n {
		s.pop()
	}
}

func (s *stack) push(values ...value) {
	for _, v := range values {
		s.top--
		*s.at(s.top) = v
	}
	s.low = min(s.low, s.top)
}

// roll brings an item to the top.
func (s *stack) roll(depth int32) {
	v := *s.item(depth)
	for ; depth > 0; depth-- {
		*s.item(depth) = *s.item(depth - 1)
	}
	*s.item(0) = v
}

// used packs the cells that the trace has used into two bytes: the first, and how many.
func (s *stack) used() uint32 { return uint32(uint8(s.low)) | uint32(s.high-s.low)<<8 }
