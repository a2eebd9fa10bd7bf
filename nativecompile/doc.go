// Package nativecompile is the native engine: an optimising compiler from
// bForth to machine code for amd64 and arm64.
//
// Code is interpreted until it is hot, and then compiled a region at a time.
// Compiled code does the usual case only. At anything else it deoptimises: it
// rebuilds the exact state of the machine, and the interpreter or the reference
// carries on.
//
// # What gets compiled
//
// A word is hot after 256 calls, or 64 from compiled code, and a loop after 64
// passes. The interpreter runs a callee that is not yet hot, and then returns to
// its compiled caller. ration.go sets how much compiling the cycles run so far pay
// for. The eager engine compiles at first sight, so that short tests reach the
// compiler, until the program has rewritten itself six times.
//
// A region is what can be reached from one address, up to 2,500 instructions.
// Words of up to 64 instructions are inlined, with CREATEd words and two levels of
// recursion. Package internal/compiler lists the stages, and internal/ir has a file
// for each pass. If registers run out, the region is lifted again with fewer items
// in them.
//
// A store that changes compiled code throws away the regions made from that cell,
// and those that call them directly. Reaching 16 MiB throws everything away. The
// engine also reserves 6 bytes for each cell of memory, of which it touches only
// those for code.
//
// Of the built-in routines, compiled code does mixed-precision arithmetic, the
// common float operations, and moves, fills and comparisons of short blocks. If the
// output is buffered, it also collects what EMIT writes. For the rest it calls Go,
// and resumes with its calls intact.
//
// # How it stays exact
//
//   - Each check has a side exit, which writes back the items in registers and
//     sets EP and A to just before the instruction.
//   - One check of each stack covers the region. The data stack is checked again
//     only where its depth is unknown: after EXECUTE, or in a loop that changes it.
//   - An address is compared with the start of the stacks, not the end of memory. A
//     higher one is looked at out of line, and exits if it names an item in a
//     register. SP@ or RP@ plus a constant is resolved when compiling.
//   - Calls and returns are the processor's own. The code after a call, or after an
//     inlined word, checks that Beetle's return address has not changed, unless it
//     never left a register.
//   - Callers rely on a summary of a word's stack effect. The word makes a machine
//     return only where it keeps to that, and otherwise uses the table of entries.
//   - A store checks the mark of its cell, and the stacks are kept away from marked
//     cells.
//   - Fuel is checked in each pass of a loop, and at each call and return. When it
//     runs out, Go looks at the context and gives more, without deoptimising.
//
// # Testing
//
// The first two commands look for disagreements with the reference. The third
// compares the engine with switch on programs where compiling cannot pay.
//
//	go test ./nativecompile -run '^$' -fuzz FuzzNative -fuzztime 20m -fuzzminimizetime 1x
//	GOARCH=arm64 go test -exec qemu-aarch64 -tags soak -timeout 0 ./nativecompile -run Soak -soak 10m
//	go test ./nativecompile -run '^$' -bench Awkward
package nativecompile
