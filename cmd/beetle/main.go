// Beetle compares ways of dispatching instructions by running one Forth virtual
// machine on interchangeable engines. Run "beetle --help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/cmd/beetle/internal/standalone"
	"github.com/beetlelab/beetle/cmd/beetle/internal/standalone/saved"
)

func main() {
	if standalone.IsCopy() {
		saved.Main(runAttached)
	}
	// Allocating a machine's memory would start a collection, which is a fifth
	// of the time of a short run.
	percent := debug.SetGCPercent(-1)
	time.AfterFunc(50*time.Millisecond, func() { debug.SetGCPercent(percent) })
	os.Exit(execute())
}

// newRootCommand returns the commands that the command line args can reach.
func newRootCommand(args ...string) *cobra.Command {
	root := &cobra.Command{
		Use:   "beetle",
		Short: "Find which way of dispatching instructions is fastest on this CPU",
		Long: `Find which way of dispatching instructions is fastest on this CPU. Interchangeable engines
run the same Beetle Forth virtual machine. Start with 'beetle bench'.`,
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	if len(args) > 0 && args[0] == "run" {
		// Making the other commands would be a twentieth of a short run.
		root.CompletionOptions.DisableDefaultCmd = true
		root.AddCommand(newRunCommand())
		return root
	}
	root.AddCommand(
		newAsmCommand(),
		newBenchCommand(),
		newBuildCommand(),
		newDebugCommand(),
		newDisasmCommand(),
		newExplainCommand(),
		newLibraryCommand(),
		newModelCommand(),
		newRunCommand(),
		newVerifyCommand(),
		newEnginesCommand(),
		newReportCommand(),
	)
	completeFlags(root)
	return root
}

// version is what the Go command recorded: in a clone, the date and hash of the commit.
func version() string {
	module := "unknown"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		module = info.Main.Version
	}
	return fmt.Sprintf("%s, %s %s/%s", module, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

func execute() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// A second Ctrl-C ends the process at once, even in a read that blocks. The
	// delay is for programs such as timeout, which deliver one signal twice.
	context.AfterFunc(ctx, func() { time.AfterFunc(500*time.Millisecond, stop) })

	root := newRootCommand(os.Args[1:]...)
	root.SetArgs(quoteProgramArgs(root, os.Args[1:]))
	// Whatever fails before a command starts is cobra's objection to the usage.
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	if _, usage := errors.AsType[usageError](err); usage || err != nil && !started {
		fmt.Fprintf(os.Stderr, "beetle: %s; see '%s --help'\n", strings.Join(strings.Fields(err.Error()), " "), cmd.CommandPath())
		return 2
	}
	return statusOf("beetle", err)
}

// statusOf prints err, if it is one to print, and returns the exit status.
func statusOf(name string, err error) int {
	if err == nil {
		return 0
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
	return 1
}

// exitStatus ends the process with that status and no message.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// usageError ends the process with status 2.
type usageError struct{ error }

func usageErrorf(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }
