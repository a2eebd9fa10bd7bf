// Package ownengine is an engine to copy and change. It dispatches as the switch
// engine does, and imports only what any other module can.
//
// The loop is in dispatch.tmpl. Run go generate after each change to it.
package ownengine

import (
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/engines/kit"
	"github.com/beetlelab/beetle/machine"
)

//go:generate go run github.com/beetlelab/beetle/engines/kit/gen

// New returns an engine for m.
func New(m *machine.Machine) (engines.Engine, error) {
	engine, err := kit.New(m, runChecked, runUnchecked)
	if err != nil {
		return nil, err
	}
	return engine, nil
}
