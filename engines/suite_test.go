package engines_test

import (
	"runtime/debug"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/engines/enginetest"
)

func TestSuite(t *testing.T) {
	// The suite makes many machines and keeps few, so the collector would run all the time.
	defer debug.SetGCPercent(debug.SetGCPercent(400))
	for _, kind := range append([]engines.Kind{engines.Reference()}, engines.All()...) {
		t.Run(kind.Name, func(t *testing.T) { enginetest.Run(t, kind.New) })
	}
}

// FuzzEngines numbers the engines from 1, in the order of [engines.All].
func FuzzEngines(f *testing.F) {
	var factories []engines.Factory
	for _, kind := range engines.All() {
		factories = append(factories, kind.New)
	}
	enginetest.Fuzz(f, factories...)
}
