package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/library"
	"github.com/beetlelab/beetle/machine"
)

// machineOptions are the flags that run, build and debug share.
type machineOptions struct {
	engine, memory string
	unchecked      bool
	libraries      []string
	args           []string // not for build
}

func (o *machineOptions) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&o.engine, "engine", "auto", "the engine to run on, by `NAME` (see 'beetle engines')")
	flags.StringVar(&o.memory, "memory", "16M", "the `SIZE` of memory in bytes, or with K, M or G for KiB, MiB or GiB")
	flags.BoolVar(&o.unchecked, "unchecked", false, "do not check addresses")
	flags.StringArrayVar(&o.libraries, "library", nil, "load the routines in a library `FILE`; may be repeated")
}

func addEvaluateFlag(cmd *cobra.Command, code *[]string) {
	cmd.Flags().StringArrayVarP(code, "evaluate", "e", nil, "Forth `CODE` to run after the files; may be repeated")
}

func (o *machineOptions) job(cmd *cobra.Command) (*job, error) {
	kind, err := engines.Lookup(o.engine)
	if err != nil {
		return nil, usageError{err}
	}
	size, err := parseMemorySize(o.memory)
	if err != nil {
		return nil, err
	}
	config := machine.Config{Memory: size, Unchecked: o.unchecked, Process: processInEnvironment(o.args)}
	j := newJob(kind, config, cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr())
	for _, path := range o.libraries {
		routines, err := readLibrary(path)
		if err != nil {
			return nil, err
		}
		j.routines = append(j.routines, routines...)
	}
	return j, nil
}

func readLibrary(path string) ([]library.Routine, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	routines, err := library.Read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return routines, nil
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
