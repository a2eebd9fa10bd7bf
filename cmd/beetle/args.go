package main

import (
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/beetlelab/beetle/machine"
)

// addArgsFlag gives a command --args, which takes the rest of the line.
func addArgsFlag(cmd *cobra.Command, args *[]string) {
	cmd.Flags().StringArrayVar(args, "args", nil, "give the program the rest of the line as its `ARGUMENTS`")
}

// processWith returns a process that has those arguments, and no environment.
func processWith(args []string) *machine.Process {
	return &machine.Process{Args: append([]string{"beetle"}, args...)}
}

func processInEnvironment(args []string) *machine.Process {
	process := processWith(args)
	process.Getenv = os.Getenv
	return process
}

// quoteProgramArgs rewrites "--args a -b" as "--args=a --args=-b", since the
// parser has no flag that takes the rest of a line.
func quoteProgramArgs(root *cobra.Command, line []string) []string {
	cmd, _, err := root.Find(line)
	if err != nil || cmd.Flags().Lookup("args") == nil {
		return line
	}
	for i := 0; i < len(line) && line[i] != "--"; i++ {
		if name, first, joined := strings.Cut(line[i], "="); name == "--args" {
			quoted := slices.Clone(line[:i])
			if joined {
				quoted = append(quoted, "--args="+first)
			}
			for _, arg := range line[i+1:] {
				quoted = append(quoted, "--args="+arg)
			}
			return quoted
		}
		if takesNextWord(cmd.Flags(), line[i]) {
			i++
		}
	}
	return line
}

func takesNextWord(flags *pflag.FlagSet, word string) bool {
	needsValue := func(flag *pflag.Flag) bool { return flag != nil && flag.NoOptDefVal == "" }
	if name, long := strings.CutPrefix(word, "--"); long {
		return needsValue(flags.Lookup(name))
	}
	for i := 1; i < len(word) && word[0] == '-'; i++ {
		if needsValue(flags.ShorthandLookup(word[i : i+1])) {
			return i == len(word)-1
		}
	}
	return false
}
