package register_test

import (
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/engines/enginetest"
	"github.com/beetlelab/beetle/engines/register"
	"github.com/beetlelab/beetle/machine"
)

func eager(m *machine.Machine) (engines.Engine, error) {
	engine, err := register.NewEager(m)
	if err != nil {
		return nil, err
	}
	return engine, nil
}

// The suite runs on the engine as it is deployed in package engines.
func TestSuiteWhenEager(t *testing.T) { enginetest.Run(t, eager) }
