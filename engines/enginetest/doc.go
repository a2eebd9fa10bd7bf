// Package enginetest is the suite that every engine must pass, in this module
// or outside it:
//
//	func TestSuite(t *testing.T) { enginetest.Run(t, newEngine) }
//	func FuzzEngine(f *testing.F) { enginetest.Fuzz(f, newEngine) }
//
// An engine must match the reference in its reason code, registers, output,
// count of cycles and all of memory, except for what the specification leaves
// open: cells that were popped and not since written, and cells that are on
// both stacks at once. It may therefore keep stack items in registers.
//
// With -short the suite is light enough for an emulated CPU. With CI=true in the
// environment it pauses every long program all the way through, not only at first.
//
// # Subtests
//
//   - Vectors: fixed programs, run straight through, single-stepped, in slices of 1, 2,
//     3, 7, 64 and 331 cycles, and unchecked.
//   - RandomPrograms: hot loops in which an engine's assumptions turn false late.
//   - Parallel: many machines at once, while the garbage collector runs.
//   - HostWrites: changes to hot code and the stacks, between runs and from a LINK routine.
//   - RoutineErrors: a routine's error ends the run, and the next run retries it.
//   - Budgets: exact stops and resumption in every kind of endless loop.
//   - Cancellation: those loops stop within 100 ms, in one of five tries, and resume.
//   - Allocation: a warm run allocates nothing.
//
// An unchecked engine must agree up to the first cycle that would raise -9 or -23.
// After that it need only keep to its budget and not panic.
//
// # Fuzzing
//
//	go test ./engines -run '^$' -fuzz FuzzEngines -fuzztime 10m -fuzzminimizetime 1x
//
// Without the last flag, the fuzzer spends most of its time shrinking inputs that passed.
// Its coverage counters slow every cycle, so "beetle verify --programs 100000" gets
// through more programs, though unguided.
package enginetest
