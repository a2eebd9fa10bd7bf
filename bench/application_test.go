package bench

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/machine"
)

func eachApplication(t *testing.T, test func(*testing.T, *program)) {
	for _, w := range applications {
		t.Run(w.name, func(t *testing.T) {
			t.Parallel()
			test(t, w.program(w.source()))
		})
	}
}

func TestApplicationsAgreeOnDefaultEngines(t *testing.T) {
	eachApplication(t, func(t *testing.T, p *program) {
		for _, kind := range DefaultEngines() {
			run, err := runAlone(t.Context(), p, kind)
			if err := errors.Join(err, p.check(&p.referee, kind.Name, &run.got)); err != nil {
				t.Errorf("%s: %v", kind.Name, err)
			}
		}
	})
}

func TestApplicationsTestThemselves(t *testing.T) {
	eachApplication(t, func(t *testing.T, p *program) {
		path := filepath.Join("workloads", p.name+".fs")
		tests := mustChoose(t, Options{Files: []string{path}, Code: []string{"self-test"}})
		if run, err := runAlone(t.Context(), tests, plainEngine()); err != nil || len(run.got.stack) > 0 {
			t.Errorf("self-test left %v (error %v)", run.got.stack, err)
		}
		needCommand(t, "gforth")
		if out, err := exec.CommandContext(t.Context(), "gforth", path, "-e", "self-test bye").CombinedOutput(); err != nil {
			t.Errorf("gforth: %v\n%s", err, out)
		}
	})
}

// A profiler is an engine that notes where it is every so many cycles.
type profiler struct {
	engines.Engine
	m      *machine.Machine
	places []uint32
}

func (p *profiler) Run(ctx context.Context, _ uint64) (machine.Result, error) {
	const period = 97
	for {
		result, err := p.Engine.Run(ctx, period)
		if !errors.Is(err, machine.ErrBudgetSpent) {
			return result, err
		}
		p.places = append(p.places, p.m.EP-cellBytes)
	}
}

func TestApplicationsSpreadTheirCycles(t *testing.T) {
	eachApplication(t, func(t *testing.T, p *program) {
		var profile profiler
		loaded, err := p.load(t.Context(), machine.Config{}, func(m *machine.Machine) (_ engines.Engine, err error) {
			profile.m = m
			profile.Engine, err = plainEngine().New(m)
			return &profile, err
		})
		if err != nil {
			t.Fatal(err)
		}
		defer loaded.close()
		profile.places = nil
		if err := loaded.run(t.Context(), new(outcome)); err != nil {
			t.Fatal(err)
		}
		index, hits := forthmap.ReadDictionary(profile.m).Index(), map[forthmap.Word]int{}
		for _, addr := range profile.places {
			word, _ := index.At(addr)
			hits[word]++
		}
		warm := 0
		for word, n := range hits {
			if share := 100 * n / len(profile.places); share > 11 {
				t.Errorf("%q takes %d%% of the cycles", word.Name, share)
			}
			if n >= 5 { // about 500 cycles
				warm++
			}
		}
		if t.Log(warm, "warm words"); warm < 200 {
			t.Error("want hundreds")
		}
	})
}

func TestNothingIsTrainedOnApplications(t *testing.T) {
	counts, err := os.ReadFile("../internal/engine/gen/counts.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(counts)) {
		if name, _, _ := strings.Cut(line, ".fs\t"); slices.Contains(Applications(), name) {
			t.Fatalf("superinstructions are chosen from counts of %s", name)
		}
	}
}
