// Package library loads routines for the LIB instruction from library files.
//
// A routine is a WebAssembly module, so it can be written in many languages,
// runs on any host, and can reach nothing but its own memory and its machine's.
// Its work is counted in cycles, so budgets and cancellation reach into it.
// docs/libraries.md gives the calling convention.
//
// A call or a pass of a loop costs one cycle, as does each byte of read and write,
// and each 16 bytes of a bulk instruction. A WASI call costs 1,000, and one more for
// each byte of the buffers, paths and lists that it is given, except for output,
// which is discarded. Cycles are counted in lots of about 65,536. The machine can
// stop between lots, and another run carries on inside the routine.
//
// A routine may have 256 MiB of memory, and 16 tables of 1,048,576 entries. More
// than 65,536 pushes in one call raise -3. Calls may nest 2,000 deep where wazero
// interprets, and otherwise as deep as fits in a stack of about 50 MB. More raise
// [Trapped].
package library

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1"

	"github.com/beetlelab/beetle/internal/native/execmem"
	"github.com/beetlelab/beetle/library/internal/meter"
	"github.com/beetlelab/beetle/machine"
)

// Trapped is raised in the program when a routine traps or exits.
const Trapped machine.Exception = -260

const maxPages = 4096 // of 64 KiB, for each routine

// A Library is routines installed in one machine.
type Library struct {
	machine  *machine.Machine
	runtime  wazero.Runtime
	numbers  []uint32
	call     *call // the one in progress
	lastTrap error
}

// Install makes routines available to m, each in place of any earlier one with
// its number. On error it installs none.
func Install(ctx context.Context, m *machine.Machine, routines []Routine) (*Library, error) {
	config := wazero.NewRuntimeConfig()
	if execmem.Forbidden() != nil { // wazero would not notice
		config = wazero.NewRuntimeConfigInterpreter()
	}
	l := &Library{machine: m, runtime: wazero.NewRuntimeWithConfig(ctx, config.WithMemoryLimitPages(maxPages))}
	_, err := wasi_snapshot_preview1.Instantiate(l.chargingSystemCalls(ctx), l.runtime)
	if err = errors.Join(err, l.provideBeetle(ctx)); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	modules := make([]*module, len(routines))
	for i, r := range routines {
		compiled, err := l.compile(ctx, r.Code)
		if err != nil {
			return nil, errors.Join(fmt.Errorf("routine %d: %w", r.Number, err), l.Close())
		}
		modules[i] = &module{number: r.Number, compiled: compiled}
	}
	for _, module := range modules {
		l.numbers = append(l.numbers, module.number)
		m.SetLibrary(module.number, func(context.Context, *machine.Machine) error { return l.run(module) })
	}
	return l, nil
}

// LastTrap returns why a routine last raised [Trapped], or nil if none has.
func (l *Library) LastTrap() error { return l.lastTrap }

// Close ends any call in progress and releases the routines. They then raise -257.
func (l *Library) Close() error {
	l.abandon()
	for _, n := range l.numbers {
		l.machine.SetLibrary(n, nil)
	}
	l.numbers = nil
	return l.runtime.Close(context.Background())
}

func (l *Library) compile(ctx context.Context, code []byte) (compiled wazero.CompiledModule, err error) {
	defer func() {
		if problem := recover(); problem != nil {
			err = fmt.Errorf("the module cannot be compiled: %v", problem)
		}
	}()
	metered, refuel, err := meter.Instrument(code, quantum, func(original []byte) error { return validate(ctx, original) })
	if err != nil {
		return nil, err
	}
	if compiled, err = l.runtime.CompileModule(l.chargingFuel(ctx, refuel), metered); err != nil {
		return nil, fmt.Errorf("the module cannot be compiled: %s", firstLine(err))
	}
	run := compiled.ExportedFunctions()["run"]
	if run == nil || len(run.ParamTypes()) > 0 || !slices.Equal(run.ResultTypes(), []api.ValueType{api.ValueTypeI32}) {
		return nil, errors.New(`the module must export a function "run" that takes nothing and returns an i32`)
	}
	for _, wanted := range compiled.ImportedFunctions() {
		if err := l.checkImport(wanted); err != nil {
			return nil, err
		}
	}
	return compiled, nil
}

// validate compiles for the interpreter, which is the least that wazero can be asked to do.
func validate(ctx context.Context, code []byte) error {
	runtime := wazero.NewRuntimeWithConfig(ctx, wazero.NewRuntimeConfigInterpreter().WithMemoryLimitPages(maxPages))
	defer runtime.Close(ctx)
	if _, err := runtime.CompileModule(ctx, code); err != nil {
		return fmt.Errorf("invalid WebAssembly: %s", firstLine(err))
	}
	return nil
}

func (l *Library) checkImport(wanted api.FunctionDefinition) error {
	from, name, _ := wanted.Import()
	var provided api.FunctionDefinition
	if host := l.runtime.Module(from); host != nil {
		provided = host.ExportedFunctionDefinitions()[name]
	}
	switch {
	case provided == nil:
		return fmt.Errorf("the module imports %q from %q, which is not provided", name, from)
	case !slices.Equal(wanted.ParamTypes(), provided.ParamTypes()) || !slices.Equal(wanted.ResultTypes(), provided.ResultTypes()):
		return fmt.Errorf("the module imports %q from %q with the wrong type", name, from)
	}
	return nil
}
