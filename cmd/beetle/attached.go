package main

import (
	"bytes"
	"context"

	"github.com/beetlelab/beetle/cmd/beetle/internal/standalone"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/library"
	"github.com/beetlelab/beetle/machine"
)

// runAttached runs the program in a copy of beetle that beetle build wrote.
func runAttached(ctx context.Context) error {
	program, err := standalone.Attached()
	if err != nil {
		return err
	}
	kind, err := engines.Lookup(program.Engine)
	if err != nil {
		return err
	}
	routines, err := library.Read(bytes.NewReader(program.Library))
	if err != nil {
		return err
	}
	var linked job // only its library, which lasts as long as the process
	err = program.Run(ctx, kind.New, func(m *machine.Machine) (err error) {
		if len(routines) > 0 {
			linked.library, err = library.Install(ctx, m, routines)
		}
		return err
	})
	return linked.withTrap(err)
}
