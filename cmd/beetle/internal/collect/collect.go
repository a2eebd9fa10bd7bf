// Package collect takes samples with other builds of beetle, or on other machines.
// Each function writes results to w, where on an error it leaves every finished sample.
package collect

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/beetlelab/beetle/bench"
	"github.com/beetlelab/beetle/cmd/beetle/internal/against"
	"github.com/beetlelab/beetle/cmd/beetle/internal/rebuild"
	"github.com/beetlelab/beetle/internal/worker"
	"github.com/beetlelab/beetle/machine"
)

// Options say what to measure, and how to build the workers that measure it.
type Options struct {
	Bench bench.Options
	// Flags say the same as Bench to a worker, but for its Count, Input and Files.
	Flags   []string
	Layouts int    // how many linker layouts to build; 0 for one ordinary build
	Source  string // the clone to build from; if empty, it is looked for
	Log     func(line string)
}

// Layouts measures each of the linker layouts on this machine.
func Layouts(ctx context.Context, w io.Writer, o Options) error {
	return inBuildDir(func(dir string) error {
		programs, err := o.build(ctx, dir, rebuild.Here())
		if err != nil {
			return err
		}
		return o.plan(o.Bench.Files, o.Bench.Input).RunLayouts(ctx, programs, w, o.Log)
	})
}

// A Revision is what to compare the working tree with, and on which engines.
type Revision struct {
	Name       string   // as git knows it
	Engines    []string // if empty, the working tree's default ones
	AllEngines bool     // with no Engines, all that both sides have
}

// Against measures a revision and the working tree by turns. The two may offer
// different things, so o.Flags must leave open the engines, workloads and first runs.
func Against(ctx context.Context, w io.Writer, o Options, revision Revision) error {
	source, err := rebuild.Find(o.Source)
	if err != nil {
		return err
	}
	return inBuildDir(func(dir string) error {
		return against.Run(ctx, w, against.Options{
			Source: source, Revision: revision.Name, Layouts: o.Layouts, Dir: dir, Log: o.Log,
			Engines: revision.Engines, AllEngines: revision.AllEngines,
			Workloads:   o.Bench.Workloads,
			OwnPrograms: len(o.Bench.Files)+len(o.Bench.Code) > 0,
			Plan:        o.plan(o.Bench.Files, o.Bench.Input),
		})
	})
}

func inBuildDir(do func(dir string) error) error {
	dir, err := os.MkdirTemp("", "beetle-build-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	return do(dir)
}

func (o Options) plan(files []string, input string) worker.Plan {
	var args []string
	if input != "" {
		args = append(args, "--input="+input)
	}
	return worker.Plan{Args: slices.Concat(args, o.Flags, []string{"--"}, files), Count: o.Bench.Count, Memory: o.workerMemory()}
}

// workerMemory counts a machine for each program on each engine, and on the control.
func (o Options) workerMemory() uint64 {
	builtIn, own := len(o.Bench.Workloads), len(o.Bench.Files)+min(1, len(o.Bench.Code))
	if builtIn+own == 0 {
		builtIn = len(bench.Programs())
	}
	each := uint64(builtIn)*machine.DefaultMemory + uint64(own)*uint64(cmp.Or(o.Bench.Memory, machine.DefaultMemory))
	return each * uint64(len(o.Bench.Engines)+1)
}

// build returns a program for each layout, or the one program if there are none.
func (o Options) build(ctx context.Context, dir string, target rebuild.Platform) ([]string, error) {
	if o.Layouts == 0 && target == rebuild.Here() {
		self, err := rebuild.StaticSelf(ctx, dir, func() (rebuild.Source, error) { return rebuild.Find(o.Source) }, o.Log)
		return []string{self}, worker.Blame(ctx, err)
	}
	source, err := rebuild.Find(o.Source)
	if err != nil {
		return nil, err
	}
	if o.Layouts > 0 {
		if err := source.CheckTurns(); err != nil {
			return nil, err
		}
	}
	o.Log(fmt.Sprintf("building for %v from %s", target, source))
	programs, err := source.BuildLayouts(ctx, dir, target, o.Layouts)
	return programs, worker.Blame(ctx, err)
}
