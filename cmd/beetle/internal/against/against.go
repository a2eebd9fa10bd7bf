// Package against builds a git revision and the working tree, and measures the
// two by turns, so that the machine's drift falls on both alike.
package against

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/beetlelab/beetle/cmd/beetle/internal/rebuild"
	"github.com/beetlelab/beetle/internal/worker"
)

// Options says what to compare.
type Options struct {
	Source   rebuild.Source
	Revision string
	Layouts  int    // 0 for one build of each side
	Dir      string // an empty folder for the builds, which the caller removes

	Engines     []string // if empty, the working tree's default ones
	AllEngines  bool     // with no Engines, all that both sides have
	Workloads   []string // if empty, all that both sides have
	OwnPrograms bool     // the plan names programs, so no Workloads means none
	Plan        worker.Plan
	Log         func(string)
}

// A build is one side of the comparison.
type build struct {
	name, commit string
	source       rebuild.Source
	dir          string
	programs     []string
	offer
	results bytes.Buffer
}

// Run writes the revision's results and then the working tree's, each under its
// commit line. On an error, w has every finished sample.
func Run(ctx context.Context, w io.Writer, opts Options) error {
	before, after, err := findSides(ctx, opts)
	if err != nil {
		return worker.Blame(ctx, err)
	}
	builds := []*build{before, after}
	// One layout is enough to learn what a side lacks.
	for _, b := range builds {
		opts.Log("building " + b.name)
		if err := b.compile(ctx, min(1, opts.Layouts)); err != nil {
			return err
		}
		if b.offer, err = askOffer(ctx, b.programs[0], opts.Log); err != nil {
			return fmt.Errorf("%s does not run: %w", b.name, err)
		}
	}
	flags, err := choose(opts, before, after)
	if err != nil {
		return err
	}
	if sameFile(before.programs[0], after.programs[0]) {
		opts.Log("warning: the two sides build the same program, so any difference is noise")
	}
	var sides []worker.Side
	for _, b := range builds {
		if opts.Layouts > 1 {
			opts.Log(fmt.Sprintf("building %d layouts of %s", opts.Layouts, b.name))
			if err := b.compile(ctx, opts.Layouts); err != nil {
				return err
			}
		}
		sides = append(sides, worker.Side{Name: b.name, Programs: b.programs, Layouts: opts.Layouts > 0, Results: &b.results})
	}
	opts.Plan.Args = slices.Concat(flags, []string{"--no-first-runs"}, opts.Plan.Args)
	err = opts.Plan.RunByTurns(ctx, sides, opts.Log)
	return cmp.Or(err, writeResults(w, builds))
}

// findSides refuses whatever can be refused without building.
func findSides(ctx context.Context, opts Options) (before, after *build, err error) {
	revision, err := opts.Source.Revision(ctx, opts.Revision)
	if err != nil {
		return nil, nil, err
	}
	if err := cmp.Or(revision.CheckTurns(ctx), opts.Source.CheckTurns()); err != nil {
		return nil, nil, err
	}
	for noun, names := range map[string][]string{"engine": opts.Engines, "workload": opts.Workloads} {
		for _, name := range names {
			if revision.Predates(ctx, name) {
				return nil, nil, lackError(revision.String(), noun, name)
			}
		}
	}
	before = &build{name: revision.String(), commit: revision.Short(), dir: filepath.Join(opts.Dir, "old")}
	after = &build{name: "the working tree", commit: "working tree", source: opts.Source, dir: filepath.Join(opts.Dir, "new")}
	if head, err := opts.Source.Revision(ctx, "HEAD"); err == nil { // a new branch may have no commit
		after.commit += " on " + head.Short()
	}
	before.source, err = revision.Export(ctx, filepath.Join(opts.Dir, "source"))
	return before, after, err
}

func (b *build) compile(ctx context.Context, layouts int) (err error) {
	if err := os.MkdirAll(b.dir, 0o700); err != nil {
		return err
	}
	if b.programs, err = b.source.BuildLayouts(ctx, b.dir, rebuild.Here(), layouts); err != nil {
		return worker.Blame(ctx, fmt.Errorf("%s does not build: %w", b.name, err))
	}
	return nil
}

func sameFile(a, b string) bool {
	first, errA := os.ReadFile(a)
	second, errB := os.ReadFile(b)
	return errA == nil && errB == nil && bytes.Equal(first, second)
}

func writeResults(w io.Writer, builds []*build) error {
	merged := &worker.Merger{W: w}
	turns := "turns: " + rand.Text()[:12] + "\n"
	for _, b := range builds {
		if b.results.Len() == 0 {
			continue
		}
		merged.Begin("commit", b.commit)
		for line := range bytes.Lines(append([]byte(turns), b.results.Bytes()...)) {
			if _, err := merged.Write(line); err != nil {
				return err
			}
		}
	}
	return nil
}
