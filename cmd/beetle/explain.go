package main

import (
	"bytes"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/cmd/beetle/internal/explain"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/atomicfile"
	"github.com/beetlelab/beetle/internal/textfile"
)

func newExplainCommand() *cobra.Command {
	var request explain.Request
	var names []string
	var format, file, output string
	cmd := &cobra.Command{
		Use:   "explain DEFINITIONS",
		Short: "Show how each engine lays out and runs some Forth",
		Long: `Show Forth definitions as packed bForth, as each engine's thread, and with each engine's NEXT.
With --run, also show each step: the instruction pointer, NEXT's loads, and both stacks.
Steps inside the system's own words are left out. An engine cannot stop at every instruction, so
the stacks are the reference engine's, and each engine then runs the code to confirm the result.

Threads and code are read from the engines themselves, and host addresses are shown as offsets.
A "stub" stands for a target that was not yet translated, and "leave" hands a cycle to the
reference. In Go source, a name such as make«DROP» has the instruction where the engine has its
number. In the name of a superinstruction, # is a literal.

The definitions may take 2,000 instruction cells, and 50 million cycles to load and run.
The HTML page needs no other file; its buttons, the arrow keys, Home and End step through the run.`,
		Example: `  beetle explain ': square dup * ;'
  beetle explain ': square dup * ;' --engines itc,dtc --run '7 square'
  beetle explain ': square dup * ;' --run '7 square' --format html -o square.html`,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			switch {
			case (len(args) == 0) == (file == ""):
				return usageErrorf("give either definitions, such as ': square dup * ;', or --file")
			case !slices.Contains(explainFormats(), format):
				return usageErrorf("--format %q: want text or html", format)
			case request.MaxSteps < 1 || request.MaxSteps > 100_000:
				return usageErrorf("--max-steps must be from 1 to 100000")
			}
			if request.Engines, err = lookupEngines(names); err != nil {
				return err
			}
			if len(names) == 0 {
				request.Engines = slices.DeleteFunc(request.Engines, func(k engines.Kind) bool { return !slices.Contains(explainedEngines(), k.Name) })
			}
			request.Name, request.Source = "definitions", strings.Join(args, " ")
			if file != "" {
				if err := refuseToReplace(output, file); err != nil {
					return err
				}
				if request.Source, err = textfile.Read(file, maxModelSource); err != nil {
					return err
				}
				request.Name = file
			}
			explanation, err := explain.Explain(cmd.Context(), request)
			if err != nil {
				return err
			}
			write := explanation.WriteText
			if format == "html" {
				write = explanation.WriteHTML
			}
			if output == "" {
				return write(cmd.OutOrStdout())
			}
			var text bytes.Buffer
			if err := write(&text); err != nil {
				return err
			}
			return atomicfile.Write(output, text.Bytes(), 0o666)
		},
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&names, "engines", nil, "the engines to show, by `NAMES`, or all (default "+strings.Join(explainedEngines(), ",")+")")
	flags.StringVar(&request.Run, "run", "", "follow this Forth `CODE` through the definitions")
	flags.IntVar(&request.MaxSteps, "max-steps", 200, "show at most `N` steps")
	flags.StringVar(&format, "format", "text", "the `FORMAT`: text, or html for a page with diagrams")
	flags.StringVar(&file, "file", "", "take the definitions from `FILE`")
	flags.StringVarP(&output, "output", "o", "", "write to `FILE` instead of standard output")
	return cmd
}

func explainFormats() []string { return []string{"text", "html"} }

func explainedEngines() []string { return []string{"switch", "closure", "token", "itc", "dtc", "stc"} }
