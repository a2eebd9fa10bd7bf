package engines

// Only this file may import an engine: beetle build --go leaves it out, so that a
// program has the Forth without every engine.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/closurefused"
	"github.com/beetlelab/beetle/closurethread"
	"github.com/beetlelab/beetle/engines/plain"
	"github.com/beetlelab/beetle/engines/register"
	"github.com/beetlelab/beetle/machine"
	"github.com/beetlelab/beetle/nativecompile"
	"github.com/beetlelab/beetle/nativethread"
	"github.com/beetlelab/beetle/switchdispatch"
	"github.com/beetlelab/beetle/tabledispatch"
	"github.com/beetlelab/beetle/tokenfused"
	"github.com/beetlelab/beetle/tokenthread"
)

// All returns the engines that run on this host.
func All() []Kind {
	return slices.DeleteFunc(catalogue(), func(kind Kind) bool { return obstacle(kind) != nil })
}

// Unavailable returns, by name, why each other engine does not run on this host.
func Unavailable() map[string]error {
	reasons := make(map[string]error)
	for _, kind := range catalogue() {
		if err := obstacle(kind); err != nil {
			reasons[kind.Name] = err
		}
	}
	return reasons
}

func obstacle(kind Kind) error {
	if kind.NeedsExecutableMemory {
		return nativethread.Available()
	}
	return nil
}

// Default returns the engine called auto: the fastest that runs on this host. It
// is another name for one of [All].
func Default() Kind {
	kind := native()
	if obstacle(kind) != nil {
		kind = fastestPortable()
	}
	kind.Name, kind.Summary = "auto", "the default: the fastest engine that runs here, which is "+kind.Name
	return kind
}

// Lookup finds an engine of [All], auto or the reference by name.
func Lookup(name string) (Kind, error) {
	var known []string
	for _, kind := range append(catalogue(), Default(), Reference()) {
		if kind.Name == name {
			if err := obstacle(kind); err != nil {
				return Kind{}, fmt.Errorf("engine %s is unavailable: %w", name, err)
			}
			return kind, nil
		}
		known = append(known, kind.Name)
	}
	return Kind{}, fmt.Errorf("unknown engine %q (known: %s)", name, strings.Join(known, ", "))
}

// catalogue is every engine, whether or not it runs on this host.
func catalogue() []Kind {
	return []Kind{
		{Name: "switch", Summary: "a switch on opcodes shifted out of A", New: factory(switchdispatch.New)},
		{Name: "table", Summary: "a table of functions, indexed by opcodes shifted out of A", New: factory(tabledispatch.New)},
		{Name: "closure", Summary: "a pre-decoded thread of closures", New: factory(closurethread.New)},
		token(),
		{Name: "closure-fused", Summary: "closure with superinstructions and the top of the stack in an argument", New: factory(closurefused.New), Optimises: true},
		{Name: "token-fused", Summary: "token with superinstructions and the top of the stack in a local", New: factory(tokenfused.New), Optimises: true},
		fastestPortable(),
		{Name: "plain-switch", Summary: "everyday Go, with a struct and slices: a switch in a method", New: factory(plain.NewSwitch)},
		{Name: "plain-table", Summary: "everyday Go: an array of functions", New: factory(plain.NewTable)},
		{Name: "plain-closures", Summary: "everyday Go: a slice of closures, each returning how far to move", New: factory(plain.NewClosures)},
		{Name: "plain-interface", Summary: "everyday Go: a slice of values with an exec method", New: factory(plain.NewInterface)},
		threaded(nativethread.TTC, "token-threaded machine code: one-byte tokens index a table"),
		threaded(nativethread.Segment, "segment-threaded machine code: 16-bit paragraph numbers"),
		threaded(nativethread.ITC, "indirect-threaded machine code: addresses of code fields"),
		threaded(nativethread.DTC, "direct-threaded machine code: addresses of code"),
		threaded(nativethread.DTCSharedNext, "dtc with one NEXT that every primitive jumps to"),
		threaded(nativethread.DTCTOS0, "dtc with no stack item in a register"),
		threaded(nativethread.DTCTOS2, "dtc with two stack items in registers"),
		threaded(nativethread.STC, "subroutine-threaded machine code: a call of each primitive"),
		threaded(nativethread.STCInline, "stc with the primitives' bodies in line, not optimised"),
		native(),
		compiled("native-eager", "native, compiling all code at first sight: for testing the compiler", nativecompile.Options{Eager: true}),
	}
}

func native() Kind {
	return compiled("native", "an optimising compiler to machine code, for code that is hot", nativecompile.Options{})
}

func compiled(name, summary string, options nativecompile.Options) Kind {
	newEngine := func(m *machine.Machine) (*nativecompile.Engine, error) { return nativecompile.New(m, options) }
	return Kind{Name: name, Summary: summary, New: factory(newEngine), NeedsExecutableMemory: true, Optimises: true}
}

func token() Kind {
	return Kind{Name: "token", Summary: "a switch on a pre-decoded thread of tokens", New: factory(tokenthread.New)}
}

// fastestPortable is the engine for hosts that have no executable memory.
func fastestPortable() Kind {
	return Kind{Name: "register", Summary: "three-address instructions made from hot code, with short words in line", New: factory(register.New), Optimises: true}
}

func threaded(variant nativethread.Variant, summary string) Kind {
	newEngine := func(m *machine.Machine) (*nativethread.Engine, error) { return nativethread.New(m, variant) }
	return Kind{Name: string(variant), Summary: summary, New: factory(newEngine), NeedsExecutableMemory: true}
}

// factory keeps a nil engine from becoming an interface that is not nil.
func factory[E Engine](newEngine func(*machine.Machine) (E, error)) Factory {
	return func(m *machine.Machine) (Engine, error) {
		engine, err := newEngine(m)
		if err != nil {
			return nil, err
		}
		return engine, nil
	}
}
