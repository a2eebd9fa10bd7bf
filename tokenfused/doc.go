// Package tokenfused is the token-fused engine: the token engine with
// superinstructions, merged stack checks and the top of the stack in a local.
//
// dispatch.tmpl holds the loop, and thread.go the thread layout.
//
// The top item is still stored, so memory is always up to date. A superinstruction
// may cross a cell boundary, and a jump into the middle of one starts a new trace.
// Package internal/engine/fusion cuts a trace into parts, and its fused_gen.go
// lists the superinstructions, which closure-fused shares.
//
// # How they are chosen
//
// internal/engine/gen/choose.go takes every single part, some families such as each
// comparison before ?BRANCH, and about 300 of the commonest sequences of up to six
// parts. The counts come from the eight small workloads, the four programs in
// bench/internal/training, five that come with Gforth, and the loading of them all,
// with equal weights. After a change to those or to the Forth compiler, install
// Gforth 0.7.3 and count again:
//
//	go run ./bench/internal/countruns > internal/engine/gen/counts.txt
//	go generate ./internal/engine/fusion ./tokenfused ./closurefused
//
// # How they are made
//
// The generator runs the members' definitions on symbolic stacks. The result makes
// every check before it changes anything. If one fails, the reference carries on
// from the first member. Besides the cases that package engines lists, that happens
// when a member's address is a stack cell that the superinstruction uses, and while
// SP is within six cells of the top of memory, of translated code or of halfway to
// the return stack.
//
// A jump can only be the last member, and no fetch can follow a store. ROLL, SP@,
// SP! and RP! stand alone. ?DUP fuses only before ?BRANCH, and PICK only after a
// literal.
//
// On amd64, go build -gcflags=-S should show a function run with no frame and no
// calls, whose dispatch lies in its first 32 bytes. One superinstruction that needs
// too many registers can add a spill to every dispatch, and a dispatch that crosses
// a cache line slows every program.
package tokenfused
