package worker

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beetlelab/beetle/internal/turns"
)

func TestMain(m *testing.M) {
	if slices.Contains(os.Args, "--"+Flag) {
		if err := fakeWorker(os.Args[len(os.Args)-1]); err != nil {
			fmt.Fprintln(os.Stderr, "beetle:", err)
			os.Exit(1)
		}
		return
	}
	os.Exit(m.Run())
}

// fakeWorker prints the number of each round as its sample. A script is a fault
// for the first worker to reach round 3, and the name of a file that marks it as taken.
func fakeWorker(script string) error {
	fault, mark, _ := strings.Cut(script, " ")
	ctx := turns.Join(context.Background(), os.Stdin, os.Stdout)
	fmt.Println("goos: fake")
	fmt.Fprintln(os.Stderr, "warning: shared")
	for round := 1; round <= 3 || fault != "none"; round++ {
		if err := turns.Take(ctx, turns.Place{Round: round, Benchmark: "an \"odd\"\nname", Progress: 1. / 3}); err != nil {
			return err
		}
		if round == 3 {
			fmt.Fprintln(os.Stderr, "round 3")
		}
		if round == 3 && mark != "" && os.Mkdir(mark, 0o700) == nil {
			switch fault {
			case "fails":
				return errors.New("wrong result")
			case "dies":
				fmt.Print("BenchmarkCut")
				os.Exit(9)
			}
		}
		fmt.Println("BenchmarkFake", round)
	}
	return nil
}

// runFakes returns the rounds that each layout gave, and all rounds in the order of their lines.
func runFakes(t *testing.T, layouts int, script string) (byLayout map[string]string, order, log string, err error) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var results strings.Builder
	err = Plan{Args: []string{script}}.RunLayouts(ctx, slices.Repeat([]string{self}, layouts), &results, func(line string) {
		if log += line + "\n"; script == "interrupted" && line == "round 3" {
			cancel()
		}
	})
	if n := strings.Count(results.String(), "goos"); n != 1 || strings.Contains(results.String(), "Cut") {
		t.Errorf("want one header and whole lines:\n%s", &results)
	}
	byLayout, layout := map[string]string{}, ""
	for line := range strings.Lines(results.String()) {
		switch key, value, _ := strings.Cut(strings.TrimSpace(line), " "); key {
		case "layout:":
			layout = value
		case "BenchmarkFake":
			byLayout[layout] += value
			order += value
		}
	}
	return byLayout, order, log, err
}

func TestLayoutsRunInStepAndInBatches(t *testing.T) {
	byLayout, order, log, err := runFakes(t, 13, "none")
	if got := fmt.Sprint(byLayout); err != nil || strings.Count(got, ":123") != 13 {
		t.Errorf("got %s, error %v", got, err)
	}
	if want := "111111222222333333" + "111111122222223333333"; order != want {
		t.Errorf("rounds came in the order %s, want %s", order, want)
	}
	if want := "warning: shared\nbatch 1 of 2: round 3\nbatch 2 of 2: round 3\n"; log != want {
		t.Errorf("log %q, want %q", log, want)
	}
}

func TestOneWorkersEndStopsAllAndKeepsTheSamples(t *testing.T) {
	mark := " " + filepath.Join(t.TempDir(), "mark")
	for script, want := range map[string]string{
		"fails" + mark + "1": ": wrong result", "dies" + mark + "2": ": exit status 9", "interrupted": "context canceled",
	} {
		_, order, _, err := runFakes(t, 3, script)
		if err == nil || !strings.HasSuffix(err.Error(), want) || !strings.HasPrefix(order, "111222") {
			t.Errorf("%s: rounds %.20s, error %v, want %q", script, order, err, want)
		}
	}
}

func TestBatchesFitInMemory(t *testing.T) {
	const gib = 1 << 30
	for _, test := range []struct {
		sides           int
		each, available uint64
		want            int
	}{{1, 2 * gib, 16 * gib, 4}, {2, 2 * gib, 16 * gib, 2}, {2, 2 * gib, gib, 1}, {2, 0, gib, 6}} {
		if got := layoutsAtOnce(test.sides, test.each, test.available); got != test.want {
			t.Errorf("%+v: got %d", test, got)
		}
	}
}
