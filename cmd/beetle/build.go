package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/cmd/beetle/internal/standalone"
	"github.com/beetlelab/beetle/cmd/beetle/internal/standalone/gomodule"
	"github.com/beetlelab/beetle/cmd/beetle/internal/standalone/saved"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/internal/atomicfile"
	"github.com/beetlelab/beetle/library"
	"github.com/beetlelab/beetle/machine"
)

// A build is the flags of beetle build.
type build struct {
	machineOptions
	output, goDir     string
	source            string
	object, bigEndian bool
	routines          []uint
	registers         machine.Registers
	given             func(flag string) bool
}

func newBuildCommand() *cobra.Command {
	var b build
	var code []string
	cmd := &cobra.Command{
		Use:   "build FILE... {-o OUTPUT | --go DIR}",
		Short: "Save a program as an executable, a Go module or an object module",
		Long: `Interpret Forth files, then save an executable that runs their word main and needs no Go,
source or beetle. The input may instead be one object module. With --go, save a Go module
from which go build makes a small executable for any system.

The output is written whole or not at all, and an executable gets .exe on Windows. A call of
a routine that --routines leaves out raises -257.`,
		Example: "  beetle build prog.fs -o prog && ./prog\n  beetle build prog.fs --go prog && go build -C prog\n  beetle build --object prog.fs -o prog.obj && beetle run prog.obj",
		RunE: func(cmd *cobra.Command, files []string) error {
			b.given = cmd.Flags().Changed
			program, err := newProgram(files, code)
			if err == nil {
				err = b.checkUsage(program)
			}
			if err != nil {
				return err
			}
			if !b.object {
				b.output = executableName(b.output, runtime.GOOS)
			}
			if err := refuseToReplace(b.output, slices.Concat(files, b.libraries)...); err != nil {
				return err
			}
			job, err := b.job(cmd)
			if err != nil {
				return err
			}
			save, err := b.load(cmd.Context(), job, program)
			if err = job.finish(err); err != nil {
				return err
			}
			return save()
		},
	}
	b.addFlags(cmd)
	addEvaluateFlag(cmd, &code)
	flags := cmd.Flags()
	flags.StringVarP(&b.output, "output", "o", "", "the `FILE` to write")
	flags.StringVar(&b.goDir, "go", "", "write a Go module into `DIR`")
	flags.StringVar(&b.source, "source", "", "take Beetle's source from the clone in `DIR` (default: the one around here, or the one built from)")
	flags.BoolVar(&b.object, "object", false, "write a plain object module, which runs on any Beetle")
	flags.BoolVar(&b.bigEndian, "big-endian", false, "with --object, write it in big-endian order")
	flags.UintSliceVar(&b.routines, "routines", nil, "link only the library routines with these `NUMBERS` (default: 0 to 12, and all in the libraries)")
	flags.Lookup("routines").DefValue = ""
	flags.Uint32Var(&b.registers.EP, "ep", 0, "for an object module, the `ADDRESS` to start at (default 0x10)")
	flags.Uint32Var(&b.registers.SP, "sp", 0, "for an object module, the first `ADDRESS` in SP (default: the end of memory less 0x100)")
	flags.Uint32Var(&b.registers.RP, "rp", 0, "for an object module, the first `ADDRESS` in RP (default: the end of memory)")
	return cmd
}

func (b *build) checkUsage(p program) error {
	switch {
	case p.empty():
		return usageErrorf("name the program to build")
	case (b.output == "") == (b.goDir == ""):
		return usageErrorf("give either -o FILE or --go DIR")
	case b.object && (b.goDir != "" || b.source != ""):
		return usageErrorf("--go and --source are not for --object")
	case b.goDir != "" && len(b.libraries) > 0:
		return usageErrorf("a Go module cannot hold --library, which needs a WebAssembly runtime; build with -o instead")
	case p.object != "" && b.object:
		return usageErrorf("%s is an object module already", p.object)
	case p.object == "" && slices.ContainsFunc([]string{"ep", "sp", "rp"}, b.given):
		return usageErrorf("--ep, --sp and --rp are for an object module; a Forth program has its own")
	case b.object && slices.ContainsFunc([]string{"engine", "unchecked", "routines"}, b.given):
		return usageErrorf("an object module cannot record --engine, --unchecked or --routines")
	case b.bigEndian && !b.object:
		return usageErrorf("--big-endian needs --object")
	}
	return nil
}

// executableName adds the ending without which Windows does not run a program.
func executableName(path, goos string) string {
	if goos == "windows" && path != "" && !strings.EqualFold(filepath.Ext(path), ".exe") {
		return path + ".exe"
	}
	return path
}

// load runs the program's loading, and returns what writes the result once the job has ended well.
func (b *build) load(ctx context.Context, j *job, p program) (save func() error, err error) {
	image := &saved.Program{Engine: b.engine, Memory: j.config.Memory, Unchecked: b.unchecked}
	if err := b.link(image, j.routines); err != nil {
		return nil, err
	}
	save = func() error { return b.saveProgram(ctx, image, j.stderr) }
	if p.object != "" {
		if err := j.startObject(ctx, p.object); err != nil {
			return nil, err
		}
		if err := b.setRegisters(j.machine); err != nil {
			return nil, err
		}
		return save, standalone.RecordMachine(image, j.machine)
	}
	main, err := loadMain(ctx, j, p)
	if err != nil {
		return nil, err
	}
	if !b.object {
		return save, standalone.RecordForth(ctx, image, j.system, main)
	}
	if len(b.libraries) > 0 {
		fmt.Fprintln(j.stderr, "warning: an object module holds no libraries; give --library again when you run it")
	}
	file, err := standalone.Object(ctx, j.system, main, b.bigEndian)
	return func() error { return atomicfile.Write(b.output, file, 0o666) }, err
}

func (b *build) saveProgram(ctx context.Context, image *saved.Program, stderr io.Writer) error {
	if b.goDir != "" {
		source, err := standalone.FindSource(ctx, b.source)
		if err != nil {
			return err
		}
		return gomodule.Write(ctx, b.goDir, source, image)
	}
	file, err := standalone.Executable(ctx, image, b.source, func(line string) { fmt.Fprintln(stderr, line) })
	if err != nil {
		return err
	}
	return atomicfile.Write(b.output, file, 0o777)
}

func loadMain(ctx context.Context, j *job, p program) (xt uint32, err error) {
	if err := j.startForth(ctx); err != nil {
		return 0, err
	}
	if err := j.interpret(ctx, p); err != nil {
		if _, ended := errors.AsType[*forth.Exit](err); ended {
			return 0, errors.New("the program ended while it was being loaded; it should define main, and not run it")
		}
		return 0, err
	}
	xt, found, err := j.system.Find(ctx, "main")
	if err == nil && !found {
		err = errors.New("the program does not define main")
	}
	return xt, err
}

const standardRoutines = 13

func (b *build) link(image *saved.Program, loaded []library.Routine) error {
	linked := func(n uint32) bool { return !b.given("routines") || slices.Contains(b.routines, uint(n)) }
	for _, n := range b.routines {
		if n >= standardRoutines && !slices.ContainsFunc(loaded, func(r library.Routine) bool { return uint(r.Number) == n }) {
			return usageErrorf("--routines: no library has routine %d", n)
		}
	}
	for n := range uint32(standardRoutines) {
		if !linked(n) {
			image.Unlinked = append(image.Unlinked, n)
		}
	}
	var file bytes.Buffer
	err := library.Write(&file, slices.DeleteFunc(slices.Clone(loaded), func(r library.Routine) bool { return !linked(r.Number) }), false)
	image.Library = file.Bytes()
	return err
}

func (b *build) setRegisters(m *machine.Machine) error {
	for _, r := range []struct {
		flag     string
		register *uint32
		value    uint32
		most     uint32
	}{{"ep", &m.EP, b.registers.EP, m.Size() - 4}, {"sp", &m.SP, b.registers.SP, m.Size()}, {"rp", &m.RP, b.registers.RP, m.Size()}} {
		if !b.given(r.flag) {
			continue
		}
		if r.value%4 != 0 || r.value > r.most {
			return usageErrorf("--%s %#x: want a multiple of 4 up to %#x", r.flag, r.value, r.most)
		}
		*r.register = r.value
	}
	return nil
}
