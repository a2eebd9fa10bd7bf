// Package register is the register engine. It translates hot stack code to
// three-address instructions whose registers are the cells of the stacks, and
// expands short words in line. It is pure Go, and needs no executable memory.
//
// machine.tmpl holds the loop, and translate.go is where translation starts.
//
// # Design
//
// Code starts in a switch interpreter with counters. After 32 arrivals at a cell by
// a call, a return or a loop, a trace is translated from there. It runs on through
// branches and through words of up to 80 instructions, for about 250 cycles at
// most. A branch out of it gets its own trace once it has been taken 12 times.
//
//   - Variables are registers too, so shuffles, I, locals, and @ and ! of a
//     variable mostly take no instruction.
//   - An item is a register times a constant, plus a constant. So 1+, CELLS and
//     offsets become part of the instruction that uses them.
//   - An expanded word's return address is stored only if a real call follows. A
//     deferred word is expanded behind a test that it has not changed.
//   - A comparison is part of its branch.
//   - The stack pointers move, and are checked, only at a real call, a return or
//     the end of a trace, with 24 cells to spare on each side. A trace that needs
//     more has a check of its own.
//   - 400 common sequences of up to three instructions share a dispatch. They are
//     chosen on bench/internal/training and the eight small workloads.
//
// An instruction that can fail has a record of the items that memory does not hold
// yet. If it fails, or its address names a stack cell that the trace has used, the
// engine writes them back and the interpreter carries on.
//
// Translating is paid for out of cycles already run. A store that changes translated
// code throws all of it away, as does reaching 8 MiB. The engine also reserves a
// byte for each cell of memory, of which it touches only those for code, and keeps
// 4 for each cell up to the highest that it enters.
//
// # Testing and training
//
//	go test ./engines/register -run '^$' -fuzz FuzzRegister -fuzztime 20m -fuzzminimizetime 1x
//	GOARCH=arm64 go test -exec qemu-aarch64 -tags soak -timeout 0 ./engines/register -v -run Soak -soak 10m
//	go test ./engines/register -run Train -train && go generate ./engines/register
//
// The last line chooses the sequences again. Run it after a change to the
// translator or to the Forth compiler.
package register
