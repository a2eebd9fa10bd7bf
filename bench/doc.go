// Package bench measures engines against each other.
//
// A Program is a Forth workload, or a user's file, whose result is checked on
// every run. Its runs are warm; a FirstRun is the same program loaded and run once.
// Dispatch, Anatomy and Sweep are kernels: pairs of bForth loops whose
// difference is the cost of one thing. Deploy and Parallel give what starting an
// engine costs and how it does on every core at once. [Run] and
// "go test -bench" use the same definitions and write the same names:
//
//	BenchmarkProgram/workload=sieve/engine=token
//	BenchmarkDispatch/kernel=mixed/engine=token
//
// The output is in Go's benchmark format, for package report or benchstat.
// Statistics are left to them.
//
// docs/benchmarking.md gives the method and the format. "go test -bench" finishes
// one engine before it starts the next, so use it for profiles and [Run] for rankings.
//
// # Kernels
//
// Every dispatch pattern is periodic. Whatever the predictor fails to learn is in
// the figure and can outweigh the work, so a simpler pattern is not always cheaper.
// Each part of Anatomy is the difference between these loops:
//
//   - dispatch: 240 and 720 of DROP.
//   - mispredict: the sweep's two orders at 65,536, taking 4 dispatches in 5 to
//     miss. It overstates if the NEXTs of switch and table miss too.
//   - fetch: 720 of DROP, four to a cell and one to a cell. An engine that
//     translates pays nothing.
//   - call: 240 and 720 calls of an empty word, so a CALL and an EXIT with their dispatches.
//   - branch: 240 and 720 jumps to the next cell.
//   - check: 720 of !, unchecked and checked. This is a check less the mask that
//     replaces it. The modes are two copies of the code, so placement is in it too.
//
// Sweep draws its sequences from the five instructions that push a constant, and
// subtracts a loop that only resets the stack. Deploy makes a machine and an engine,
// compiles the workload words and runs it twice. Parallel runs sort on one machine,
// and then on one for each core, unpinned.
//
// # A user's program
//
// An object module runs from 10h to HALT. A negative reason code is a failure, and
// any other is a result. A program sees the environment, and its standard error is dropped.
//
// If loading ends in BYE or calls main, and there is no [Options.Code], a first run
// is that loading alone. A warm run is then the whole file too, if the program has
// read input, has arguments, holds a file open, or has a main that fails when called
// afterwards. Any other program that holds a file open is loaded again in every run.
//
// The time of compiling code that gets hot during a sample is taken out, unless a
// run has made the engine discard code.
//
// # Adding a workload
//
// Put its file in workloads and its result in workload.go. It must give that result
// with 32-bit and 64-bit cells, so that peers can run it. A small one also needs a
// Go model in model_test.go, and an application needs a word self-test.
package bench
