package register

import "github.com/beetlelab/beetle/machine"

// NewEager returns an engine that translates code at first sight.
func NewEager(m *machine.Machine) (*Engine, error) { return newEngine(m, true) }
