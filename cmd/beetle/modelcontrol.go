package main

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/internal/atomicfile"
	"github.com/beetlelab/beetle/internal/textfile"
	"github.com/beetlelab/beetle/machine"
	"github.com/beetlelab/beetle/models/controlflow"
)

func newModelCommand() *cobra.Command {
	cmd := newGroup("model", "Run the executable models of two papers, and of branch predictors")
	cmd.AddCommand(newControlCommand(), newMinimalCommand(), newPredictorCommand())
	return cmd
}

const maxModelSource = 4 << 20

// readSources reads the files, and then takes the code of -e.
func readSources[S ~struct{ Name, Text string }](files, code []string) (sources []S, err error) {
	for _, path := range files {
		text, err := textfile.Read(path, maxModelSource)
		if err != nil {
			return nil, err
		}
		sources = append(sources, S{path, text})
	}
	for _, text := range code {
		sources = append(sources, S{"-e", text})
	}
	return sources, nil
}

func writeObject(path string, lower func() ([]uint32, error)) error {
	cells, err := lower()
	if err != nil {
		return err
	}
	var file bytes.Buffer
	if err := machine.WriteObject(&file, cells, false); err != nil {
		return err
	}
	return atomicfile.Write(path, file.Bytes(), 0o666)
}

func stackText(stack []int32) string {
	return strings.TrimSpace(fmt.Sprintf("<%d> %s", len(stack), strings.Trim(fmt.Sprint(stack), "[]")))
}

func newControlCommand() *cobra.Command {
	var options controlflow.Options
	var code, names, compare []string
	var output string
	var limit int
	cmd := &cobra.Command{
		Use:   "control FILE [-e WORDS]",
		Short: "Compile and run control words in Power and Sinclair's model",
		Long: `Compile a program in the grammar of Power and Sinclair's model, print the simple assembly
language (SAL) of each word, run it, and print the stack. The grammar is in docs/models.md.`,
		Example: `  beetle model control examples/models/factorial.fs -e '1 5 fact_w drop' --trace
  beetle model control examples/models/factorial.fs --compare fact_w,fact_r`,
		RunE: func(cmd *cobra.Command, files []string) error {
			switch {
			case len(files)+len(code) == 0:
				return usageErrorf("give a file, or words with -e")
			case len(compare) != 0 && len(compare) != 2:
				return usageErrorf("--compare needs two words, such as fact_w,fact_r")
			case options.MaxSteps < 1 || limit < 0:
				return usageErrorf("--max-steps must be above zero, and --up-to cannot be negative")
			}
			kinds, err := lookupEngines(names)
			if err = cmp.Or(err, refuseToReplace(output, files...)); err != nil {
				return err
			}
			sources, err := readSources[controlflow.Source](files, code)
			if err != nil {
				return err
			}
			ctx, out := cmd.Context(), cmd.OutOrStdout()
			result, err := controlflow.Run(ctx, options, sources...)
			if err = cmp.Or(printControl(out, result), err); err != nil {
				return err
			}
			fmt.Fprintln(out, "stack:", stackText(result.Stack))
			for i := 0; i < len(kinds) && len(names) > 0; i++ {
				if err := result.CheckOn(ctx, kinds[i].New); err != nil {
					return fmt.Errorf("%s: %w", kinds[i].Name, err)
				}
				fmt.Fprintf(out, "%s: the same stack\n", kinds[i].Name)
			}
			if len(compare) == 2 {
				options.Trace = false
				if err := controlflow.Compare(ctx, options, compare[0], compare[1], limit, sources...); err != nil {
					return err
				}
				fmt.Fprintf(out, "%s and %s agree for n from 0 to %d. This is a bounded check, not a proof.\n", compare[0], compare[1], limit)
			}
			if output != "" {
				return writeObject(output, result.Lower)
			}
			return nil
		},
	}
	addEvaluateFlag(cmd, &code)
	flags := cmd.Flags()
	flags.BoolVar(&options.Trace, "trace", false, "show each step of compiling, with the control-flow stack")
	flags.IntVar(&options.MaxSteps, "max-steps", controlflow.DefaultMaxSteps, "stop after `N` instructions")
	flags.StringSliceVar(&names, "engines", nil, "also lower the program to bForth and run it on these engines, by `NAMES`, or all")
	flags.StringSliceVar(&compare, "compare", nil, "check that '1 n WORD drop' leaves the same stack for two `WORDS`")
	flags.IntVar(&limit, "up-to", 30, "with --compare, the last `N` to try")
	flags.StringVarP(&output, "output", "o", "", "save the lowered program as an object module in `FILE`")
	return cmd
}

func printControl(out io.Writer, result *controlflow.Result) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.DiscardEmptyColumns)
	for i, row := range result.Trace {
		if row.Process == "INTERP" {
			fmt.Fprintln(table, "Process\tWord\tControl-flow stack\tOutput")
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", row.Process, row.Word, row.Stack, row.Output)
		if i+1 == len(result.Trace) || result.Trace[i+1].Process == "INTERP" {
			fmt.Fprintln(table)
		}
	}
	for _, word := range result.Words {
		fmt.Fprintln(table, word)
	}
	return table.Flush()
}
