// Package forth is a Forth system that runs on Beetle.
//
// Its interpreter, dictionary and compiler are written in Forth (see the folder
// "source") and run as bForth on whichever engine the caller chooses. This
// package loads the ready-made image, calls words in it, decodes source files
// for it, and watches its stacks for overflow.
//
// A System must be used by one goroutine at a time.
//
// # The code it compiles
//
// Every cycle is one dispatch, so the compiler minimises cycles.
//
//   - Primitives, I, and short words such as 2DUP and 2@ become instructions.
//   - Numbers, constants, variables and CREATEd words become a literal. A VALUE adds
//     @ to that, a DEFER adds @EXECUTE, and a DOES> word adds a call.
//   - source/peephole.fs folds 3 CELLS 1+ to one literal, SWAP - to >-< and so on,
//     but never across the target of a jump.
//   - Locals lie on the return stack, under any loop's parameters. One is read with
//     R@, or with RP@, an offset and @.
//   - A jump to the end of a definition usually becomes EXIT.
//   - A literal, jump or call takes its immediate form when the operand fits,
//     because that fetches without a NEXT. Even 0 and 1 do, to save a cycle.
//
// # The image
//
// After changing the source, run go generate; a test fails while forth.obj is
// stale. To add a word set, write one file, list it before start.fs in
// source/all.fs, and name its words after PUBLIC.
//
// The image finds the size of memory at 4h, and tries the built-in routines when it
// starts. Without them it acts as if [machine.Config] granted no process or clock,
// except that KEY? is always true and STDERR writes to the output. A float word or
// literal then throws -320, and ENVIRONMENT? does not know FLOATING.
package forth
