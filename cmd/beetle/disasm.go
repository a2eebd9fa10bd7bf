package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/cmd/beetle/internal/listing"
)

func newDisasmCommand() *cobra.Command {
	var files conversion
	cmd := &cobra.Command{
		Use:   "disasm OBJECT [-o FILE]",
		Short: "List an object module as assembler source",
		Long: "List an object module as source that beetle asm turns back into the same bytes.\n" +
			"An OBJECT of - is standard input.",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return files.convert(cmd, args[0], func(input []byte) (writer, error) {
				module, excess, err := listing.Decode(input)
				if err != nil {
					return nil, err
				}
				if excess > 0 {
					cmd.PrintErrf("beetle: warning: %s: %d bytes after the last cell are not listed\n", args[0], excess)
				}
				return func(w io.Writer) error { return module.Disassemble(w, files.origin) }, nil
			})
		},
	}
	files.addFlags(cmd)
	return cmd
}
