// Package engines lists the interchangeable ways of running a Beetle.
//
// Every engine gives the same results, in the same number of cycles. They
// differ in how they get from one instruction to the next, and so in speed.
//
// # What the reference does
//
// An engine runs the usual case. At anything else it stops before the
// instruction, and the reference does that cycle. For the lab's engines, that is:
//
//   - THROW, HALT, OS, LINK, RUN, STEP, and any instruction that raises;
//   - a LIB of a library routine, or of a built-in routine that may wait;
//   - a ROLL deeper than 32;
//   - a store into translated code, and in a translating engine the rest of the
//     cell after any of these;
//   - everything while SP or RP is unaligned, or SP is within three cells of the
//     top of memory or of translated code;
//   - in machine code, division by -1, and everything while the two stacks are
//     within a few cells of each other;
//   - a single Step, and the last cycles of a budget: 5 in an engine that does
//     not translate, and otherwise as many as the longest trace has.
//
// # Checks and fuel
//
// An instruction that moves SP makes one comparison. A data address takes one
// rotation and one comparison, for range and alignment together. On an unchecked
// machine it takes a mask instead, but the checks on stacks and jumps stay,
// because they protect the host.
//
// Budgets and cancellation work by counting cycles down, as fuel. The context is
// read every 131,072 cycles. The switch and table engines count each cycle, and
// test at each fetch. A translating engine counts and tests only when it jumps.
//
// # Translation
//
// An engine with a thread decodes a trace when execution first reaches it. A trace
// runs through conditional branches, up to an unconditional jump, a call (except
// in stc and stc-inline) or 1,024 cycles. A static jump is linked when first
// taken. EXIT and EXECUTE look their target up, so a program may change its
// return addresses.
//
// A store that changes a translated cell throws all translations away, and so
// does reaching 1,048,576 translated instructions. Besides its thread, the engine
// keeps 8 bytes for each cell up to the highest that holds code, and 32 for each
// instruction. On a 32-bit host, code above 128 MiB runs on the reference.
//
// # Writing an engine
//
// Package [github.com/beetlelab/beetle/engines/kit] makes an engine that shifts
// opcodes out of A. For one with a thread of its own, implement [Engine] with
// these methods of the machine:
//
//   - [machine.Machine.Cells] gives the memory.
//   - [machine.Machine.Step] does any cycle that the engine declines. It must do
//     the next one whenever [machine.Machine.Stepping] is true.
//   - [machine.Machine.Watch] reports a change to a cell that the engine marked.
//   - [machine.Machine.QuickCall] calls a built-in routine, and
//     [machine.Machine.Wait] does the cycles of a busy routine all at once.
package engines
