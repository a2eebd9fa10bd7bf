package saved

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/beetlelab/beetle/cmd/beetle/internal/console"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/machine"
)

// Main is the main function of a built program. It calls run, and exits.
func Main(run func(context.Context) error) {
	ctx := context.Background()
	// WebAssembly has no signals, and no second thread on which a timer could fire.
	if runtime.GOARCH != "wasm" {
		// Allocating the machine's memory would start a collection.
		percent := debug.SetGCPercent(-1)
		time.AfterFunc(50*time.Millisecond, func() { debug.SetGCPercent(percent) })
		var stop func()
		ctx, stop = signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
		// A later signal ends the process at once. The program timeout sends its first twice.
		context.AfterFunc(ctx, func() { time.AfterFunc(500*time.Millisecond, stop) })
	}
	err := run(ctx)
	switch exit, halted := errors.AsType[*forth.Exit](err); {
	case err == nil:
		os.Exit(0)
	case halted && exit.Reason >= 0 && exit.Reason <= 255:
		os.Exit(int(exit.Reason))
	case errors.Is(err, context.Canceled):
		err = errors.New("interrupted")
	}
	name := "program"
	if len(os.Args) > 0 {
		name = filepath.Base(os.Args[0])
	}
	fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
	os.Exit(1)
}

// Run runs p with the process's arguments, environment, console and files. If there
// is a function link, it is called on the new machine. A halt is a *forth.Exit.
func (p *Program) Run(ctx context.Context, newEngine engines.Factory, link func(*machine.Machine) error) (err error) {
	c := console.New(os.Stdin, os.Stdout)
	c.Until(ctx)
	defer func() { err = cmp.Or(c.Flush(), err, c.Close()) }()
	config := machine.Config{Memory: p.Memory, Unchecked: p.Unchecked, Process: &machine.Process{Args: os.Args, Getenv: os.Getenv}}
	c.Serve(&config, os.Stderr)
	prepare := func(m *machine.Machine) error {
		if link != nil {
			if err := link(m); err != nil {
				return err
			}
		}
		return p.Restore(m)
	}
	if p.Main == 0 {
		return runMachine(ctx, config, newEngine, prepare)
	}
	system, err := forth.New(config, newEngine)
	if err != nil {
		return err
	}
	c.FollowForth(system.Machine())
	if err = prepare(system.Machine()); err == nil {
		_, err = system.Execute(ctx, p.Main)
	}
	return cmp.Or(err, system.Close())
}

func runMachine(ctx context.Context, config machine.Config, newEngine engines.Factory, prepare func(*machine.Machine) error) error {
	m, err := machine.New(config)
	if err != nil {
		return err
	}
	defer m.Close()
	engine, err := newEngine(m)
	if err != nil {
		return err
	}
	defer engine.Close()
	if err := prepare(m); err != nil {
		return err
	}
	if err := m.Start(m.EP); err != nil {
		return err
	}
	result, err := engine.Run(ctx, machine.Unlimited)
	return cmp.Or[error](err, &forth.Exit{Reason: result.Reason})
}
