// Package slab hands out memory that is all taken back at once. The compiler makes
// many small things that die with their region, and the heap took most of its time.
package slab

// A Slab makes values of one type. They are valid until Reset.
type Slab[T any] struct{ chunk []T }

// Reset lets the memory be used again.
func (s *Slab[T]) Reset() { s.chunk = s.chunk[:0] }

// Reset resets some slabs.
func Reset(slabs ...interface{ Reset() }) {
	for _, s := range slabs {
		s.Reset()
	}
}

// Empty returns an empty slice with room for n values.
func (s *Slab[T]) Empty(n int) []T {
	used := len(s.chunk)
	if used+n > cap(s.chunk) {
		s.chunk, used = make([]T, 0, max(32, n, 2*cap(s.chunk))), 0
	}
	s.chunk = s.chunk[:used+n]
	return s.chunk[used : used : used+n]
}

// Zeros returns n zero values.
func (s *Slab[T]) Zeros(n int) []T {
	values := s.Empty(n)[:n]
	clear(values)
	return values
}

// New returns a copy of v.
func (s *Slab[T]) New(v T) *T {
	made := &s.Empty(1)[:1][0]
	*made = v
	return made
}

// Append is like append, but a list that grows moves to the slab.
func (s *Slab[T]) Append(list []T, values ...T) []T {
	if n := len(list) + len(values); n > cap(list) {
		list = append(s.Empty(max(2, n+len(list))), list...)
	}
	return append(list, values...)
}
