package main

import (
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/bench"
	"github.com/beetlelab/beetle/cmd/beetle/internal/against"
	"github.com/beetlelab/beetle/cmd/beetle/internal/collect"
	"github.com/beetlelab/beetle/report"
)

// checkAgainst refuses what does not combine with --against.
func (c *collection) checkAgainst() error {
	gated := c.flags.Changed("fail-over")
	switch {
	case !c.flags.Changed("against") && gated:
		return usageErrorf("--fail-over needs --against; to compare two files, use beetle report")
	case !c.flags.Changed("against"):
		return nil
	case c.text("against") == "":
		return usageErrorf("--against needs a git revision, such as HEAD")
	case gated && resultsFile(c.text("output")) == standardOutput:
		return usageErrorf("--fail-over needs the comparison, which -o - leaves out")
	}
	for _, name := range []string{"host", "peers", "peer"} {
		if c.flags.Changed(name) {
			return usageErrorf("--against compares two builds on this machine, and does not combine with --%s", name)
		}
	}
	for _, name := range c.opts.Workloads {
		if slices.Contains(bench.Names(), name) && !slices.Contains(bench.Programs(), name) {
			return usageErrorf("--against compares only programs, and %s is not one (programs: %s)", name, strings.Join(bench.Programs(), ", "))
		}
	}
	if gated {
		_, err := parseFailOver(c.text("fail-over"))
		return err
	}
	return nil
}

func (c *collection) revision() collect.Revision {
	names := c.list("engines")
	r := collect.Revision{
		Name:       c.text("against"),
		AllEngines: slices.ContainsFunc(names, func(name string) bool { return strings.TrimSpace(name) == "all" }),
	}
	if len(names) > 0 && !r.AllEngines {
		r.Engines = against.Names(c.opts.Engines)
	}
	return r
}

// printChange compares the two sides. A run that was cut short gets no verdict from the gate.
func printChange(cmd *cobra.Command, results io.Reader, finished bool) error {
	flag := cmd.Flags().Lookup("fail-over")
	if !flag.Changed || !finished {
		return report.Change(cmd.OutOrStdout(), results, nil)
	}
	percent, err := parseFailOver(flag.Value.String())
	if err != nil {
		return err
	}
	return report.Change(cmd.OutOrStdout(), results, &percent)
}
