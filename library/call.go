package library

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"

	"github.com/beetlelab/beetle/machine"
)

// A routine runs for about this many cycles before its machine gets a turn.
const quantum = 1 << 16

// A module is a routine's code. Its instance lasts from call to call.
type module struct {
	number   uint32
	compiled wazero.CompiledModule
	instance api.Module
	run      api.Function
}

// A call runs in a goroutine of its own, by turns with the machine's, so that it
// can be left unfinished. It changes the stack only when it succeeds.
type call struct {
	module *module
	sp     uint32   // above what has been popped
	pushed []uint32 // and not popped again
	owed   uint32   // cycles not yet reported
	fault  error    // why an import ended the call

	turns   chan bool  // false abandons the call
	reports chan error // machine.Busy, or how it ended
}

var errAbandoned = errors.New("abandoned")

// run is the machine.Routine of a module.
func (l *Library) run(module *module) error {
	if l.call != nil && l.call.module == module && l.machine.Resuming() {
		l.call.turns <- true
	} else {
		l.abandon()
		c := &call{module: module, sp: l.machine.SP, turns: make(chan bool), reports: make(chan error)}
		l.call = c
		go func() { c.reports <- l.execute(c) }()
	}
	c := l.call
	err := <-c.reports
	if _, busy := errors.AsType[machine.Busy](err); busy {
		return err
	}
	if l.call = nil; err != nil {
		return err
	}
	return c.commit(l.machine)
}

func (l *Library) abandon() {
	if c := l.call; c != nil {
		c.turns <- false
		<-c.reports //nolint:errcheck // it says only that it was abandoned
		l.call = nil
	}
}

func (c *call) commit(m *machine.Machine) error {
	cells := make([]uint32, len(c.pushed))
	for i, x := range c.pushed {
		cells[len(cells)-1-i] = x
	}
	sp := c.sp - 4*uint32(len(cells))
	if len(cells) > 0 {
		if err := m.StoreCells(sp, cells); err != nil {
			return err
		}
	}
	m.SP = sp
	return nil
}

func (l *Library) execute(c *call) error {
	ctx, m := context.Background(), c.module
	var err error
	var results []uint64
	if m.instance == nil {
		config := wazero.NewModuleConfig().WithName("").WithStartFunctions("_initialize")
		if m.instance, err = l.runtime.InstantiateModule(ctx, m.compiled, config); err == nil {
			m.run = m.instance.ExportedFunction("run")
		}
	}
	if err == nil {
		results, err = m.run.Call(ctx)
	}
	if err == nil {
		if code := machine.Exception(api.DecodeI32(results[0])); code != 0 {
			return code
		}
		return nil
	}
	// The module was stopped half-way, so its next call starts afresh.
	if m.instance != nil {
		_ = m.instance.Close(ctx) // it has no files
		m.instance = nil
	}
	if c.fault != nil {
		return c.fault
	}
	l.lastTrap = fmt.Errorf("routine %d: %s", m.number, firstLine(err))
	return Trapped
}

// fail ends the call from within an import. Wazero turns the panic into an error.
func (c *call) fail(err error) {
	if err != nil {
		c.fault = err
		panic(err)
	}
}

func firstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}
