package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/engines"
)

func newEnginesCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "engines",
		Short: "List the engines that run here, and why any others do not",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if asJSON {
				return printEnginesJSON(cmd)
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, kind := range append(engines.All(), engines.Default()) {
				fmt.Fprintf(table, "%s\t%s\n", kind.Name, kind.Summary)
			}
			unavailable := engines.Unavailable()
			for _, name := range slices.Sorted(maps.Keys(unavailable)) {
				fmt.Fprintf(table, "%s\tunavailable: %v\n", name, unavailable[name])
			}
			return table.Flush()
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print those that run here as a JSON array")
	return cmd
}

func printEnginesJSON(cmd *cobra.Command) error {
	type entry struct {
		Name    string `json:"name"`
		Summary string `json:"summary"`
	}
	var entries []entry
	for _, kind := range append(engines.All(), engines.Default()) {
		entries = append(entries, entry{kind.Name, kind.Summary})
	}
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	return encoder.Encode(entries)
}

// lookupEngines serves --engines. No names, or the name "all", mean every engine.
func lookupEngines(names []string) ([]engines.Kind, error) {
	if len(names) == 0 {
		return engines.All(), nil
	}
	var kinds []engines.Kind
	for _, name := range names {
		named := engines.All()
		if name = strings.TrimSpace(name); name != "all" {
			kind, err := engines.Lookup(name)
			if err != nil {
				return nil, usageError{err}
			}
			named = []engines.Kind{kind}
		}
		for _, kind := range named {
			if !slices.ContainsFunc(kinds, func(k engines.Kind) bool { return k.Name == kind.Name }) {
				kinds = append(kinds, kind)
			}
		}
	}
	return kinds, nil
}
