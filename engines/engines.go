package engines

import (
	"context"
	"time"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
)

// An Engine runs one machine. Between calls, and within a host routine, the
// machine's registers and memory are up to date and the host may change them.
type Engine interface {
	// Run cycles until the machine halts, and only then returns a nil error.
	// Otherwise the error is [machine.ErrBudgetSpent] after exactly budget
	// cycles, the context's error within milliseconds of its ending, or the
	// error of a host routine. Another Run carries on from there.
	Run(ctx context.Context, budget uint64) (machine.Result, error)
	// Step does one cycle.
	Step(ctx context.Context) (machine.Result, error)
	// Close releases the engine. Another may then take over the machine.
	Close() error
}

// Errors for misusing an engine. The [Reference] holds nothing, and returns neither.
var (
	// ErrClosed is the error of Run and Step after Close.
	ErrClosed = core.ErrClosed
	// ErrInUse is the error of a [Factory] whose machine is busy with another engine.
	ErrInUse = core.ErrInUse
)

// A Translator is an [Engine] written from scratch that tells a benchmark what
// its translations cost. For one that does not, reports say "unknown". The lab's
// engines and those made with package kit have no need of it.
type Translator interface {
	// Translated returns how many Beetle instructions are now translated, NEXT
	// included, the bytes made from them, and all the time spent translating.
	// They are zero for an engine that runs bForth as it stands.
	Translated() (instructions, bytes int, elapsed time.Duration)
}

// A Factory makes an engine for a machine. A machine has one engine at a time.
type Factory func(*machine.Machine) (Engine, error)

// A Kind is a named way of making engines.
type Kind struct {
	Name    string
	Summary string
	New     Factory
	// NeedsExecutableMemory is true of an engine that makes machine code.
	NeedsExecutableMemory bool
	// Optimises is true of an engine that may compile dispatch away.
	Optimises bool
}

// Reference returns the plain cycle of package machine, which defines what the
// other engines must do. It is slow, and is not in [All].
func Reference() Kind {
	return Kind{
		Name:    "reference",
		Summary: "the plain cycle that defines the machine",
		New:     func(m *machine.Machine) (Engine, error) { return reference{m}, nil },
	}
}

type reference struct{ *machine.Machine }

// Close leaves the machine's files open, as every engine does.
func (reference) Close() error { return nil }

// Translated implements [Translator].
func (reference) Translated() (instructions, bytes int, elapsed time.Duration) { return 0, 0, 0 }
