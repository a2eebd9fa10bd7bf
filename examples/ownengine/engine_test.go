package ownengine

import (
	"os"
	"testing"

	"github.com/beetlelab/beetle/bench"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/engines/enginetest"
)

var own = engines.Kind{Name: "own", New: New}

func TestSuite(t *testing.T) { enginetest.Run(t, own.New) }

// BenchmarkRank measures this engine by turns with the lab's, as beetle bench
// does, and prints the samples for beetle report. -short takes only a few programs.
func BenchmarkRank(b *testing.B) {
	options := bench.Options{Engines: append(bench.DefaultEngines(), own), Control: true}
	if testing.Short() {
		options.Workloads = []string{"fib", "sieve", "sort", "deploy"}
	}
	if err := bench.Run(b.Context(), os.Stdout, options); err != nil {
		b.Fatal(err)
	}
	b.SkipNow() // or package testing would run it again, and add its time to the samples
}
