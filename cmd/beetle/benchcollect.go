package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/bench"
)

var errHostFailed = errors.New("not every host finished")

func addCollectFlags(*cobra.Command) {}

func collect(cmd *cobra.Command, w io.Writer, opts bench.Options, _ *benchProgress) error {
	return bench.Run(cmd.Context(), w, opts)
}
