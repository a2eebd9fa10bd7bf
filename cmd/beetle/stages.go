package main

import (
	"io"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/machine"
	"github.com/beetlelab/beetle/nativecompile"
)

// printingStages serves --print-stages.
func printingStages(kind engines.Kind, w io.Writer) (engines.Factory, error) {
	if !kind.Optimises || !kind.NeedsExecutableMemory {
		return nil, usageErrorf("--print-stages needs the engine native or native-eager")
	}
	return func(m *machine.Machine) (engines.Engine, error) {
		engine, err := nativecompile.New(m, nativecompile.Options{Eager: kind.Name == "native-eager", Stages: w})
		if err != nil {
			return nil, err
		}
		return engine, nil
	}, nil
}
