package main

import (
	"errors"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/bench"
)

func addCPUFlag(cmd *cobra.Command, opts *bench.Options) {
	cmd.Flags().Var(cpuFlag{opts}, "cpu", "measure on logical processor `N`, on Linux (default the last performance core)")
}

// A cpuFlag prints its value, because that is how workers are given it.
type cpuFlag struct{ opts *bench.Options }

func (cpuFlag) Type() string { return "int" }

func (f cpuFlag) String() string {
	if f.opts.CPU == nil {
		return ""
	}
	return strconv.Itoa(*f.opts.CPU)
}

func (f cpuFlag) Set(text string) error {
	number, err := strconv.Atoi(text)
	if err != nil || number < 0 {
		return errors.New("give the number of one processor, counting from 0")
	}
	f.opts.CPU = &number
	return nil
}
