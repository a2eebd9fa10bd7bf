package bench

import (
	"path/filepath"
	"slices"
	"testing"
)

// The training programs stand in for real ones while engines are trained and
// tuned, which keeps the applications fit to judge them.
var trainingPrograms = []workload{
	{"reversi", 12802739},
	{"scanner", 14693775},
	{"circuit", 3153213},
	{"roads", 9025424},
}

func trainingPath(w workload) string { return filepath.Join("internal", "training", w.name+".fs") }

func TestTrainingPrograms(t *testing.T) {
	for _, w := range trainingPrograms {
		t.Run(w.name, func(t *testing.T) {
			t.Parallel()
			run, err := runAlone(t.Context(), mustRead(t, trainingPath(w)), plainEngine())
			if err != nil || !slices.Equal(run.got.stack, []int32{w.result}) {
				t.Errorf("main left %v (error %v), want %d", run.got.stack, err, w.result)
			}
			checkOnGforth(t, trainingPath(w), w.result)
		})
	}
}
