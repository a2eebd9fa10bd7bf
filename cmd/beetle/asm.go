package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/beetlelab/beetle/cmd/beetle/internal/listing"
	"github.com/beetlelab/beetle/internal/atomicfile"
	"github.com/beetlelab/beetle/internal/textfile"
	"github.com/beetlelab/beetle/machine"
)

func newAsmCommand() *cobra.Command {
	var files conversion
	var bigEndian bool
	cmd := &cobra.Command{
		Use:   "asm FILE [-o OBJECT]",
		Short: "Assemble bForth source into an object module",
		Long: "Assemble bForth source into an object module. A FILE of - is standard input.\n" +
			"The syntax is in docs/assembler.md.",
		Example: "  beetle asm hello.s -o hello.obj && beetle run hello.obj",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if files.output == "" && term.IsTerminal(int(os.Stdout.Fd())) {
				return usageErrorf("an object module is binary: name a file with -o, or redirect the output")
			}
			return files.convert(cmd, args[0], func(input []byte) (writer, error) {
				if machine.IsObject(input) {
					return nil, errors.New("this is an object module already; beetle disasm lists it")
				}
				source, err := textfile.Decode(input)
				if err != nil {
					return nil, err
				}
				module, err := listing.Assemble(source, files.origin)
				if err != nil {
					return nil, err
				}
				if cmd.Flags().Changed("big-endian") {
					module.BigEndian = bigEndian
				}
				return module.Encode, nil
			})
		},
	}
	files.addFlags(cmd)
	cmd.Flags().BoolVar(&bigEndian, "big-endian", false, "write a big-endian module (default: as the source's .endian says, else little)")
	return cmd
}

// conversion is what asm and disasm share: one file in, one file out.
type conversion struct {
	output string
	origin uint32
}

// A writer streams a result, which can be far larger than its input.
type writer func(io.Writer) error

const maxConversionInput = 256 << 20

func (c *conversion) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&c.output, "output", "o", "", "write to `FILE` instead of standard output")
	cmd.Flags().Uint32Var(&c.origin, "origin", machine.Origin, "the `ADDRESS` at which the module is loaded")
}

func (c *conversion) convert(cmd *cobra.Command, path string, translate func([]byte) (writer, error)) error {
	if c.origin%4 != 0 {
		return usageErrorf("--origin %#x is not a multiple of 4", c.origin)
	}
	input, err := c.read(cmd, path)
	if err != nil {
		return err
	}
	write, err := translate(input)
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", path, err)
	case c.output != "" && c.output != "-":
		return atomicfile.Stream(c.output, write, 0o666)
	}
	return write(cmd.OutOrStdout())
}

func (c *conversion) read(cmd *cobra.Command, path string) ([]byte, error) {
	source := cmd.InOrStdin()
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		if err := refuseToReplace(c.output, path); err != nil {
			return nil, err
		}
		source = file
	}
	input, err := io.ReadAll(io.LimitReader(source, maxConversionInput+1))
	if len(input) > maxConversionInput {
		return nil, fmt.Errorf("%s: larger than the limit of %d MiB", path, maxConversionInput>>20)
	}
	return input, err
}
