package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/beetlelab/beetle/internal/atomicfile"
	"github.com/beetlelab/beetle/library"
	"github.com/beetlelab/beetle/machine"
)

func newLibraryCommand() *cobra.Command {
	cmd := newGroup("library", "Pack and list libraries of WebAssembly routines for LIB")
	cmd.AddCommand(newLibraryPackCommand(), &cobra.Command{
		Use:   "list LIBRARY",
		Short: "List the routines in a library",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			routines, err := readLibrary(args[0])
			for _, r := range routines {
				fmt.Fprintf(cmd.OutOrStdout(), "routine %d: %d bytes\n", r.Number, len(r.Code))
			}
			return err
		},
	})
	return cmd
}

func newLibraryPackCommand() *cobra.Command {
	var output string
	var bigEndian bool
	cmd := &cobra.Command{
		Use:   "pack NUMBER=MODULE... -o LIBRARY",
		Short: "Check WebAssembly modules and pack them into a library",
		Long: "Check WebAssembly modules and pack them into a library. NUMBER is what a program gives to LIB.\n" +
			"The calling convention is in docs/libraries.md.",
		Example: "  beetle library pack 100=crc32.wasm -o crc.lib\n  beetle run --library crc.lib -e 's\" abc\" 100 lib u.'",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			var routines []library.Routine
			for _, arg := range args {
				routine, err := readRoutine(arg, output)
				if err != nil {
					return err
				}
				if slices.ContainsFunc(routines, func(r library.Routine) bool { return r.Number == routine.Number }) {
					return usageErrorf("routine %d is given twice", routine.Number)
				}
				routines = append(routines, routine)
			}
			var file bytes.Buffer
			if err := library.Write(&file, routines, bigEndian); err != nil {
				return err
			}
			m, err := machine.New(machine.Config{Memory: machine.MinMemory})
			if err != nil {
				return err
			}
			installed, err := library.Install(cmd.Context(), m, routines)
			if err != nil {
				return err
			}
			defer installed.Close()
			return atomicfile.Write(output, file.Bytes(), 0o666)
		},
	}
	addRequiredOutput(cmd, &output)
	cmd.Flags().BoolVar(&bigEndian, "big-endian", false, "write the library in big-endian order")
	return cmd
}

func readRoutine(arg, output string) (library.Routine, error) {
	digits, path, _ := strings.Cut(arg, "=")
	number, err := strconv.ParseUint(digits, 10, 32)
	if err != nil || path == "" {
		return library.Routine{}, usageErrorf("%q: want a routine's number and its file, such as 100=crc32.wasm", arg)
	}
	if err := refuseToReplace(output, path); err != nil {
		return library.Routine{}, err
	}
	file, err := os.Open(path)
	if err != nil {
		return library.Routine{}, err
	}
	defer file.Close()
	code, err := io.ReadAll(io.LimitReader(file, library.MaxFileSize)) // Write refuses one that long
	return library.Routine{Number: uint32(number), Code: code}, err
}
