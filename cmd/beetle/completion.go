package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/bench"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/report"
)

// completeFlags tells the shell the values of the flags of cmd and those under it.
func completeFlags(cmd *cobra.Command) {
	formats := report.Formats
	switch cmd.Name() {
	case "explain":
		formats = explainFormats
	case "minimal":
		formats = experimentFormats
	case "predictor":
		formats = predictorFormats
	}
	for flag, values := range map[string]func() []string{
		"engine": engineChoices, "baseline": engineChoices, "workloads": bench.Names, "format": formats, "predictors": predictorNames,
		"engines": func() []string { return append(engineChoices(), "all") },
	} {
		if cmd.Flags().Lookup(flag) != nil {
			cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, completeList(values)))
		}
	}
	for _, child := range cmd.Commands() {
		completeFlags(child)
	}
}

func engineChoices() (choices []string) {
	for _, kind := range append(engines.All(), engines.Default()) {
		choices = append(choices, cobra.CompletionWithDesc(kind.Name, kind.Summary))
	}
	return choices
}

// completeList completes the last of several values with commas between them.
func completeList(values func() []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) (choices []string, _ cobra.ShellCompDirective) {
		earlier := typed[:strings.LastIndexByte(typed, ',')+1]
		for _, value := range values() {
			if strings.HasPrefix(earlier+value, typed) {
				choices = append(choices, earlier+value)
			}
		}
		return choices, cobra.ShellCompDirectiveNoFileComp
	}
}
