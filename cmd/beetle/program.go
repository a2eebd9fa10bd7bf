package main

import (
	"io"
	"os"

	"github.com/beetlelab/beetle/machine"
)

// A program is what a command line names: an object module, or Forth.
type program struct {
	object      string
	files, code []string
}

func newProgram(files, code []string) (program, error) {
	for _, path := range files {
		if !isObjectFile(path) {
			continue
		}
		if len(files)+len(code) > 1 {
			return program{}, usageErrorf("%s is an object module, which runs alone, without other files or -e", path)
		}
		return program{object: path}, nil
	}
	return program{files: files, code: code}, nil
}

func (p program) empty() bool { return p.object == "" && len(p.files)+len(p.code) == 0 }

// isObjectFile looks only at regular files, as a pipe can be read but once. Any
// trouble is left for the Forth to report when it opens the file.
func isObjectFile(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	prefix, _ := io.ReadAll(io.LimitReader(file, 8<<10))
	return machine.IsObject(prefix)
}
