package gen

import (
	"fmt"
	"maps"
	"slices"
)

// A symbolicStack follows one stack through a superinstruction without touching
// it. Cells are numbered from the top as it was at the start: 0, then 1 under
// it. The first push goes to -1.
type symbolicStack struct {
	pointer   string         // sp or rp
	top       int            // the cell that is now on top
	low, high int            // the cells used so far are low to high-1
	changed   map[int]string // the name of what a cell would now hold
}

func newSymbolicStack(pointer string) *symbolicStack {
	return &symbolicStack{pointer: pointer, changed: make(map[int]string)}
}

func (s *symbolicStack) clone() *symbolicStack {
	c := *s
	c.changed = maps.Clone(s.changed)
	return &c
}

func (s *symbolicStack) cell(i int) string { return "*mem.Cell(" + offset(s.pointer, 4*i) + ")" }

// original names what cell i held at the start.
func (s *symbolicStack) original(i int) string { return fmt.Sprintf("%c%d", s.pointer[0], i) }

func (s *symbolicStack) value(i int) string {
	if name, ok := s.changed[i]; ok {
		return name
	}
	return s.original(i)
}

// peek returns the top n items, deepest first.
func (s *symbolicStack) peek(n int) (values []string) {
	s.high = max(s.high, s.top+n)
	for i := n - 1; i >= 0; i-- {
		values = append(values, s.value(s.top+i))
	}
	return values
}

// replace pops n items and pushes values.
func (s *symbolicStack) replace(n int, values []string) {
	s.top += n
	for _, value := range values {
		s.top--
		if s.changed[s.top] = value; value == s.original(s.top) {
			delete(s.changed, s.top)
		}
	}
	s.low = min(s.low, s.top)
}

// pending returns the live cells that memory does not hold yet, from the top down.
func (s *symbolicStack) pending() []int {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(s.changed)), func(i int) bool { return i < s.top })
}

// loads defines the original of each cell from first on.
func (s *symbolicStack) loads(first int) (statements []string) {
	for i := first; i < s.high; i++ {
		cell := s.cell(i)
		// As in picture.loads, keep the compiler from moving two neighbours as one.
		for _, at := range s.pending() {
			if i > first && s.changed[at] == s.original(i) && s.changed[at-1] == s.original(i-1) {
				cell = "*s.Mem" + cell[len("*mem"):]
			}
		}
		statements = append(statements, s.original(i)+" := "+cell)
	}
	return statements
}

// stores brings memory and the pointer up to date.
func (s *symbolicStack) stores() (statements []string) {
	for _, i := range s.pending() {
		statements = append(statements, s.cell(i)+" = "+s.changed[i])
	}
	// A picture with no names moves the pointer and stores nothing.
	move := picture{s.pointer, make([]string, max(s.top, 0)), nil}
	if s.top < 0 {
		move.out = make([]string, -s.top)
	}
	return append(statements, move.stores()...)
}

// avoids is the condition that addr lies outside the cells low to high-1.
func (s *symbolicStack) avoids(addr string, low, high int) string {
	if low >= high {
		return ""
	}
	return fmt.Sprintf("%s >= %d", offset("uint("+addr+")-"+s.pointer, -4*low), 4*(high-low))
}

// avoidsPending is the condition that a load from addr sees no cell that is out of date.
func (s *symbolicStack) avoidsPending(addr string) string {
	pending := s.pending()
	if len(pending) == 0 {
		return ""
	}
	return s.avoids(addr, pending[0], pending[len(pending)-1]+1)
}
