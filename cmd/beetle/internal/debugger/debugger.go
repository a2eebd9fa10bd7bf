// Package debugger steps a machine on any engine, under the control of commands.
//
// It stands between the engine and whatever runs it. So a Forth under the
// debugger keeps its own ways of reporting errors and of catching an overflow.
package debugger

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/beetlelab/beetle/cmd/beetle/internal/supervise"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/internal/symbolic"
	"github.com/beetlelab/beetle/machine"
)

// A Console gives commands, and is where the debugger and the program both print.
type Console interface {
	io.Writer
	ReadLine(prompt string) (string, error)
	EndLine()
	Flush() error
}

// A Debugger debugs one machine.
type Debugger struct {
	// Interrupts stop the program, and return to the commands.
	Interrupts chan os.Signal

	console   Console
	complaint io.Writer
	m         *machine.Machine
	system    *forth.System // nil for an object module

	dictionary forthmap.Dictionary
	names      symbolic.Names
	latest     uint32 // the newest header in dictionary

	goal        goal
	breakpoints []breakpoint
	tracing     bool
	counting    bool
	counts      counts
	cycles      uint64
	running     bool
	next        func(context.Context) error // what eval has asked for
	failed      bool
}

// A goal is when to stop next, besides at a breakpoint.
type goal struct {
	entry   bool        // at the program's first instruction; nothing before it is counted or traced
	steps   uint64      // after so many cycles, if not 0
	place   *breakpoint // on arriving there
	reached func() bool
	leaving bool // the machine has not moved since it stopped
}

// New returns a debugger that reports bad commands to complaints.
func New(console Console, complaints io.Writer) *Debugger {
	return &Debugger{Interrupts: make(chan os.Signal, 1), console: console, complaint: complaints, counting: true}
}

// Around returns a factory whose engine is under the debugger's control.
func (d *Debugger) Around(newEngine engines.Factory) engines.Factory {
	controlled := supervise.Around(newEngine, supervise.Options{Before: d.beforeCycles, After: d.afterCycles})
	return func(m *machine.Machine) (engines.Engine, error) {
		d.m = m
		return controlled(m)
	}
}

// KnowForth says that the machine is system's.
func (d *Debugger) KnowForth(system *forth.System) { d.system = system }

var errQuit = errors.New("quit")

// Debug runs a program, and takes commands until they end. It reports whether
// they all worked and the program did not fail.
func (d *Debugger) Debug(ctx context.Context, program func(context.Context) error) (ok bool, err error) {
	for d.next = program; err == nil; err = d.takeCommands() {
		d.goal, d.running = goal{entry: true}, true
		err = d.next(ctx)
		if d.running = false; errors.Is(err, errQuit) || ctx.Err() != nil {
			break
		}
		d.readDictionary()
		d.reportEnd(err)
	}
	if errors.Is(err, errQuit) {
		err = nil
	}
	return !d.failed, err
}

func (d *Debugger) reportEnd(err error) {
	exit, halted := errors.AsType[*forth.Exit](err)
	switch {
	case err == nil:
		d.printf("the program ended")
	case halted:
		d.failed = d.failed || exit.Reason < 0
		d.printf("%v", exit)
	default:
		d.failed = true
		d.printf("the program failed: %v", err)
	}
}

func (d *Debugger) printf(format string, args ...any) {
	d.console.EndLine()
	fmt.Fprintf(d.console, format+"\n", args...)
}

// beforeCycles takes commands if there is a reason to stop. It then allows one
// cycle or, if nothing needs to see each, many at the engine's own speed.
func (d *Debugger) beforeCycles() (uint64, error) {
	if reason := d.reasonToStop(); reason != "" {
		d.readDictionary()
		d.showPlace(reason)
		if err := d.takeCommands(); err != nil {
			return 0, err
		}
	}
	g, cycles := &d.goal, uint64(1)
	switch {
	case g.entry:
	case d.tracing || d.counting:
		in := symbolic.Decode(d.m, d.m.EP, d.m.A)
		if d.tracing {
			d.showPlace("")
		}
		if d.counting {
			d.counts.add(in, d.m.EP-4, d.names)
		}
	case len(d.breakpoints) == 0 && g.place == nil && g.reached == nil:
		if cycles = 1 << 20; g.steps > 0 {
			cycles = min(cycles, g.steps)
		}
	}
	return cycles, nil
}

func (d *Debugger) afterCycles(cycles uint64) {
	g := &d.goal
	if g.leaving = false; !g.entry {
		d.cycles += cycles
	}
	if g.steps > 0 {
		if g.steps -= cycles; g.steps == 0 {
			g.reached = func() bool { return true }
		}
	}
}

func (d *Debugger) reasonToStop() string {
	g, addr := &d.goal, d.m.EP-4
	if len(d.Interrupts) > 0 {
		<-d.Interrupts
		return "interrupted"
	}
	if symbolic.JustFetched(d.m) && !g.leaving {
		own := d.system == nil || addr >= forthmap.Cell(d.m, forthmap.AddrImageEnd)
		if own && d.latest != forthmap.Cell(d.m, forthmap.AddrLatest) {
			d.readDictionary()
		}
		for _, b := range d.breakpoints {
			if b.known && b.addr == addr && (!g.entry || own) {
				return fmt.Sprintf("breakpoint %s", b.text)
			}
		}
		switch {
		case g.entry && d.system == nil:
			return "stopped"
		case g.entry:
			if word, ok := d.names.At(addr); own && ok && word.Called {
				return "stopped"
			}
		case addr == forthmap.Cell(d.m, machine.ThrowCell):
			return fmt.Sprintf("exception %d near %s", int32(forthmap.Cell(d.m, d.m.SP)), d.names.Address(forthmap.Cell(d.m, machine.BadCell)-4))
		case g.place != nil && g.place.known && g.place.addr == addr:
			return "stopped"
		}
	}
	if g.reached != nil && !g.leaving && g.reached() {
		return "stopped"
	}
	return ""
}

// readDictionary brings the names up to date, and the breakpoints that are set by name.
func (d *Debugger) readDictionary() {
	if d.system == nil {
		return
	}
	d.dictionary, d.latest = forthmap.ReadDictionary(d.m), forthmap.Cell(d.m, forthmap.AddrLatest)
	d.names, d.counts.word = symbolic.Names{Index: d.dictionary.Index()}, nil
	for i := range d.breakpoints {
		d.resolve(&d.breakpoints[i])
	}
	if d.goal.place != nil {
		d.resolve(d.goal.place)
	}
}
