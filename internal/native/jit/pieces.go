package jit

// A Piece is some machine code, as a profiler needs to know it.
type Piece struct {
	Host   uint64 // its address in this process
	Bytes  int
	Source uint32 // the Beetle address that it starts from; 0 for the code that pieces share
}

// A Lister is a fast path that can list the machine code that it holds.
type Lister interface{ Pieces() []Piece }
