package main

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/beetlelab/beetle/bench"
)

// interrupter cancels a run when the log mentions its second round.
type interrupter context.CancelFunc

func (cancel interrupter) Write(p []byte) (int, error) {
	if bytes.HasPrefix(p, []byte("round 2")) {
		cancel()
	}
	return len(p), nil
}

func TestInterruptedBenchSavesAndReports(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	path := filepath.Join(t.TempDir(), "out.txt")
	var comparison bytes.Buffer
	root := newRootCommand()
	root.SetArgs([]string{"bench", "--engines", "switch,token", "--workloads", "fib", "-o", path})
	root.SetOut(&comparison)
	root.SetErr(interrupter(cancel))
	if err := root.ExecuteContext(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v, want an interruption", err)
	}
	if saved, err := os.ReadFile(path); err != nil || bytes.Count(saved, []byte("\nBenchmark")) != 3 {
		t.Errorf("saved %q (error %v), want the first round", saved, err)
	}
	if !strings.Contains(comparison.String(), "fib") {
		t.Errorf("printed %q, want a comparison", &comparison)
	}
}

func TestResultsNameIsNeverReused(t *testing.T) {
	dir, when := t.TempDir(), time.Date(2001, 2, 3, 4, 5, 6, 0, time.UTC)
	for _, want := range []string{"beetle-20010203-040506.txt", "beetle-20010203-040506-2.txt"} {
		if got, err := claimResultsName(dir, when); err != nil || got != filepath.Join(dir, want) {
			t.Errorf("name %s (error %v), want %s", got, err, want)
		}
	}
}

func TestResultsSurviveAFailedSave(t *testing.T) {
	spare := t.TempDir()
	file := resultsFile(filepath.Join(spare, "removed", "out.txt"))
	t.Setenv("TMPDIR", spare)
	t.Setenv("TMP", spare)
	_, err := file.save([]byte("results"))
	kept, _ := filepath.Glob(filepath.Join(spare, "beetle-*.txt"))
	if err == nil || len(kept) != 1 || !strings.Contains(err.Error(), kept[0]) {
		t.Errorf("error %v with spare files %v", err, kept)
	}
}

func TestALogHearsOnlyOfALongWarmUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log bytes.Buffer
		p := newBenchProgress(&log)
		for _, want := range []string{"", "warming up\n", "warming up\n"} {
			time.Sleep(quietWarmUp * 2 / 3)
			if p.show(bench.Progress{Benchmark: "a", Engine: "b"}); log.String() != want {
				t.Errorf("after %v, wrote %q, want %q", time.Since(p.started), &log, want)
			}
		}
	})
}

func TestProgressOnATerminalStaysOnOneLine(t *testing.T) {
	var screen bytes.Buffer
	p := newBenchProgress(&screen)
	p.columns = 25
	p.show(bench.Progress{Benchmark: "compile", Engine: "closure"})
	p.show(bench.Progress{Round: 1, Rounds: 2, Benchmark: "a", Engine: "b"})
	p.clear()
	want := "\rwarming up: compile on c\r" + "\rround 1 of 2: a on b    \r" + "\r" + strings.Repeat(" ", 20) + "\r"
	if screen.String() != want {
		t.Errorf("wrote %q, want %q", &screen, want)
	}
}
