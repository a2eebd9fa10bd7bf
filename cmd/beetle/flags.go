package main

import (
	"os"

	"github.com/spf13/cobra"
)

// newGroup returns a command that only holds others.
func newGroup(name, summary string) *cobra.Command {
	return &cobra.Command{
		Use: name, Short: summary, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
}

func addRequiredOutput(cmd *cobra.Command, output *string) {
	cmd.Flags().StringVarP(output, "output", "o", "", "the `FILE` to write")
	cobra.CheckErr(cmd.MarkFlagRequired("output"))
}

func refuseToReplace(output string, inputs ...string) error {
	for _, input := range inputs {
		in, inErr := os.Stat(input)
		if out, err := os.Stat(output); err == nil && inErr == nil && os.SameFile(in, out) {
			return usageErrorf("the output would replace the input, %s", input)
		}
	}
	return nil
}
