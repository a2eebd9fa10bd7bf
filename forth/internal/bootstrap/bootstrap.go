// Package bootstrap builds the Forth image from its source in two stages.
//
// First a small cross-compiler translates source/kernel, which is written in a
// subset of Forth and holds the dictionary, the interpreter and the compiler.
// Then the kernel runs on the reference machine and compiles the other files
// itself. Its memory, saved, is the image.
package bootstrap

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"go/format"
	"io/fs"
	"path"
	"strings"

	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/machine"
)

// exports are the Go constants of symbols.go, each with the Forth that gives its value.
var exports = [][2]string{
	{"XTHostSetup", "' host-setup"},
	{"XTHostCall", "' host-call"},
	{"XTHostFind", "' host-find"},
	{"XTIncluded", "' included"},
	{"XTInteract", "' interact"},
	{"XTThrow", "' throw"},
	{"XTUnderflow", "' underflow"},
	{"XTCloseFiles", "' close-files"},
	{"XTPrepareModule", "' prepare-module"},
	{"XTDoes", "' (does>)"},
	{"XTCallCompiler", "' call,"},
	{"AddrLatest", "latest"},
	{"AddrHere", "dp"},
	{"AddrImageEnd", "dp-floor"},
	{"AddrState", "state"},
	{"AddrReader", "reader"},
	{"AddrRunning", "running"},
	{"AddrOpeningSource", "opening-source"},
	{"AddrHostText", "' host-text >body"},
	{"AddrFloatStack", "float-stack"},
	{"AddrSP0", "sp0"},
	{"AddrRP0", "rp0"},
	{"AddrStackSize", "stack-size"},
	{"RaiseEntry", "raise-entry"},
	{"AddrFileName", "'file-name"},
	{"AddrLine", "line#"},
	{"AddrWord", "'word"},
	{"AddrErrorFile", "error-file"},
	{"AddrErrorLine", "error-line"},
	{"AddrErrorWord", "error-word"},
	{"AddrErrorCause", "error-cause"},
	{"PreviousField", "0 >previous"},
	{"XTField", "0 >xt"},
	{"NameField", "0 name>string drop 1-"},
	{"BodyOffset", "0 >body"},
	{"NameRoom", "/name"},
	{"LeastMemory", "least-memory"},
}

const (
	memory     = 1 << 20
	lineBuffer = memory / 2 // above the image and below the stacks
	lineBudget = 10_000_000 // cycles, so that a mistake in the source cannot hang the build
)

// Build compiles the Forth source. It returns the image as an object module,
// and a Go file that names the addresses which its hosts need.
func Build(source fs.FS) (image, symbols []byte, err error) {
	cross := newCrossCompiler()
	if err := eachLine(source, "kernel/all.fs", cross.line); err != nil {
		return nil, nil, err
	}
	k, err := boot(cross)
	if err != nil {
		return nil, nil, err
	}
	if err := eachLine(source, "all.fs", k.interpret); err != nil {
		return nil, nil, err
	}
	if symbols, err = k.symbols(); err != nil {
		return nil, nil, err
	}
	end, err := k.value("align here")
	if err != nil {
		return nil, nil, err
	}
	var object bytes.Buffer
	err = k.SaveObject(&object, machine.Origin, (end-machine.Origin)/4)
	return object.Bytes(), symbols, err
}

// eachLine follows a line "include FILE" itself, since the kernel has no files.
func eachLine(source fs.FS, name string, do func(line string) error) error {
	text, err := fs.ReadFile(source, name)
	if err != nil {
		return err
	}
	for i, line := range strings.Split(string(text), "\n") {
		line = strings.TrimSuffix(line, "\r")
		if file, includes := strings.CutPrefix(line, "include "); includes {
			if err := eachLine(source, path.Join(path.Dir(name), file), do); err != nil {
				return err
			}
		} else if err := do(line); err != nil {
			return fmt.Errorf("%s:%d: %w", name, i+1, err)
		}
	}
	return nil
}

// findRoutine is what OS does while the image is built: ( addr u -- n ).
func findRoutine(_ context.Context, m *machine.Machine) error {
	size, sizeErr := m.Pop()
	addr, addrErr := m.Pop()
	name := make([]byte, min(size, 255))
	if err := errors.Join(sizeErr, addrErr, m.Read(addr, name)); err != nil {
		return err
	}
	n := routines.Named(string(name))
	if n == 0 {
		return fmt.Errorf("%s: no such routine", name)
	}
	return m.Push(n)
}

// A kernel is the cross-compiled kernel, running.
type kernel struct {
	*machine.Machine
	bootLine uint32
}

func boot(cross *crossCompiler) (*kernel, error) {
	m, err := machine.New(machine.Config{Memory: memory})
	if err != nil {
		return nil, err
	}
	if err := m.Write(0, cross.finish()); err != nil {
		return nil, err
	}
	if err := m.Store(machine.MemoryCell, memory); err != nil {
		return nil, err
	}
	m.SetOS(findRoutine)
	k := &kernel{m, cross.words["boot-line"].xt}
	return k, k.call(cross.words["boot"].xt)
}

func (k *kernel) call(xt uint32) error {
	k.RP = memory
	if err := k.Start(xt); err != nil {
		return err
	}
	result, err := k.Run(context.Background(), lineBudget)
	if err == nil && result.Reason != 0 {
		err = fmt.Errorf("the kernel threw %d", result.Reason)
	}
	return err
}

func (k *kernel) interpret(line string) error {
	err := errors.Join(k.Write(lineBuffer, []byte(line)), k.Push(lineBuffer), k.Push(uint32(len(line))))
	if err != nil {
		return err
	}
	return k.call(k.bootLine)
}

func (k *kernel) value(code string) (uint32, error) {
	if err := k.interpret(code); err != nil {
		return 0, fmt.Errorf("%s: %w", code, err)
	}
	return k.Pop()
}

func (k *kernel) symbols() ([]byte, error) {
	var text bytes.Buffer
	text.WriteString("// Code generated by mkimage; DO NOT EDIT.\n\npackage forthmap\n\n// Addresses and sizes in the image.\nconst (\n")
	for _, export := range exports {
		value, err := k.value(export[1])
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(&text, "%s = %#x // %s\n", export[0], value, export[1])
	}
	text.WriteString(")\n")
	return format.Source(text.Bytes())
}
