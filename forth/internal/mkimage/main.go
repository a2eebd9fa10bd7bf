// Mkimage builds forth.obj and forthmap's symbols.go from the folder "source".
// It is run by go generate in package forth.
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/beetlelab/beetle/forth/internal/bootstrap"
	"github.com/beetlelab/beetle/internal/atomicfile"
)

func main() {
	image, symbols, err := bootstrap.Build(os.DirFS("source"))
	if err == nil {
		err = errors.Join(atomicfile.Write("forth.obj", image, 0o644), atomicfile.Write("../internal/forthmap/symbols.go", symbols, 0o644))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "mkimage:", err)
		os.Exit(1)
	}
}
