package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/internal/textfile"
	"github.com/beetlelab/beetle/machine"
)

func newRunCommand() *cobra.Command {
	var engine, memory string
	var unchecked, stages bool
	var code []string
	cmd := &cobra.Command{
		Use:   "run [FILE...]",
		Short: "Run Forth files, or one object module",
		Long: `Run Forth files in order, then the code given with -e; or run one object module,
which is known by its header. With no file and no code, read Forth from standard input.

The exit status is the reason code given to HALT if that is 0 to 255, and 1 after an error.`,
		Example: `  beetle run -e '6 7 * . cr'
  beetle run --engine closure program.fs -e main`,
		RunE: func(cmd *cobra.Command, files []string) error {
			kind, err := engines.Lookup(engine)
			if err != nil {
				return usageErrorf("%w", err)
			}
			if stages {
				if kind.New, err = printingStages(kind, cmd.ErrOrStderr()); err != nil {
					return err
				}
			}
			size, err := parseMemorySize(memory)
			if err != nil {
				return err
			}
			output := bufio.NewWriter(cmd.OutOrStdout())
			job := runJob{files: files, code: code, engine: kind.New, config: machine.Config{
				Memory: size, Unchecked: unchecked, Output: output, Files: machine.HostFiles(),
			}}
			job.output = output
			if file, ok := cmd.OutOrStdout().(*os.File); ok && term.IsTerminal(int(file.Fd())) {
				job.config.Output = lineFlusher{output}
			}
			err = job.run(cmd)
			if flushErr := output.Flush(); flushErr != nil {
				return flushErr
			}
			return statusOfRun(err)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&engine, "engine", engines.Default().Name, "the engine to run on, by `NAME` (see 'beetle engines')")
	flags.StringVar(&memory, "memory", "16M", "the `SIZE` of memory in bytes, or with K, M or G for KiB, MiB or GiB")
	flags.BoolVar(&unchecked, "unchecked", false, "do not check addresses")
	flags.BoolVar(&stages, "print-stages", false, "print each stage of the native compiler on standard error")
	flags.StringArrayVarP(&code, "evaluate", "e", nil, "Forth `CODE` to run after the files; may be repeated")
	return cmd
}

func parseMemorySize(text string) (uint32, error) {
	upper := strings.ToUpper(text)
	digits := strings.TrimRight(upper, "KMGIB ")
	shift, known := map[string]int{
		"": 0, "B": 0, "K": 10, "KB": 10, "KIB": 10, "M": 20, "MB": 20, "MIB": 20, "G": 30, "GB": 30, "GIB": 30,
	}[strings.TrimSpace(upper[len(digits):])]
	n, err := strconv.ParseUint(digits, 10, 32)
	if size := n << shift; err == nil && known && size >= machine.MinMemory && size <= machine.MaxMemory && size%4 == 0 {
		return uint32(size), nil
	}
	return 0, usageErrorf("--memory %q: want a multiple of 4 bytes from 512 to 1G, such as 512K or 64M", text)
}

// statusOfRun turns a reason code that fits into the exit status.
func statusOfRun(err error) error {
	if exit, ok := errors.AsType[*forth.Exit](err); ok && exit.Reason >= 0 && exit.Reason <= 255 {
		return exitStatus(exit.Reason)
	}
	return err
}

// A runJob is what the command line asked to run.
type runJob struct {
	files, code []string
	engine      engines.Factory
	config      machine.Config
	output      *bufio.Writer
}

func (j *runJob) run(cmd *cobra.Command) error {
	var input io.Reader = flushingReader{cmd.InOrStdin(), j.output}
	interactive := len(j.files)+len(j.code) == 0
	if interactive {
		input = textfile.NewReader(input)
	}
	j.config.Input = bufio.NewReader(input)

	for _, path := range j.files {
		if !isObjectFile(path) {
			continue
		}
		if len(j.files)+len(j.code) > 1 {
			return usageErrorf("%s is an object module, which runs alone, without other files or -e", path)
		}
		return j.runObject(cmd.Context(), path)
	}

	system, err := forth.New(j.config, j.engine)
	if err != nil {
		return err
	}
	defer system.Close()
	if interactive {
		return j.interact(cmd, system)
	}
	for _, path := range j.files {
		if err := system.Include(cmd.Context(), path); err != nil {
			return err
		}
	}
	for _, code := range j.code {
		if err := system.Evaluate(cmd.Context(), "-e", code); err != nil {
			return err
		}
	}
	return nil
}

// interact stops at the first error, unless somebody is typing.
func (j *runJob) interact(cmd *cobra.Command, system *forth.System) error {
	file, ok := cmd.InOrStdin().(*os.File)
	typing := ok && term.IsTerminal(int(file.Fd()))
	if typing {
		cmd.PrintErrln("Beetle Forth. Type bye to leave.")
	}
	for {
		err := system.Interact(cmd.Context())
		if _, mistake := errors.AsType[*forth.Error](err); !mistake || !typing {
			return err
		}
		if err := j.output.Flush(); err != nil {
			return err
		}
		cmd.PrintErrln(err)
	}
}

// isObjectFile looks only at regular files, as a pipe can be read but once. Any
// trouble is left for the Forth to report when it opens the file.
func isObjectFile(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	prefix, _ := io.ReadAll(io.LimitReader(file, 8<<10))
	return machine.IsObject(prefix)
}

func (j *runJob) runObject(ctx context.Context, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	m, err := machine.New(j.config)
	if err != nil {
		return err
	}
	defer m.Close()
	if err := m.LoadObject(file, machine.Origin); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if err := m.Start(machine.Origin); err != nil {
		return err
	}
	engine, err := j.engine(m)
	if err != nil {
		return err
	}
	defer engine.Close()
	result, err := engine.Run(ctx, machine.Unlimited)
	if err == nil {
		err = &forth.Exit{Reason: result.Reason}
	}
	return fmt.Errorf("%s: %w", path, err)
}

// A flushingReader shows the program's output before waiting for its input.
type flushingReader struct {
	input  io.Reader
	output *bufio.Writer
}

func (r flushingReader) Read(p []byte) (int, error) {
	if err := r.output.Flush(); err != nil {
		return 0, err
	}
	return r.input.Read(p)
}

// A lineFlusher shows each line as it ends.
type lineFlusher struct{ output *bufio.Writer }

func (w lineFlusher) Write(p []byte) (int, error) {
	n, err := w.output.Write(p)
	if err == nil && n > 0 && p[n-1] == '\n' {
		err = w.output.Flush()
	}
	return n, err
}
