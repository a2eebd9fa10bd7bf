package bench

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/internal/textfile"
	"github.com/beetlelab/beetle/machine"
)

const (
	maxFileSize   = 64 << 20
	maxNameLength = 40 // characters, so that tables stay narrow
)

// readProgram reads Forth source or an object module.
func readProgram(path, name string) (*program, error) {
	data, rereadable, err := readFile(path)
	if err != nil {
		return nil, err
	}
	if machine.IsObject(data) {
		cells, err := machine.ReadObject(bytes.NewReader(data))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		return &program{name: name, version: hash(data), load: bareLoader(cells)}, nil
	}
	source, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if strings.TrimSpace(source) == "" {
		return nil, fmt.Errorf("%s: the file is empty, so there is nothing to measure", path)
	}
	interpret := func(ctx context.Context, system *forth.System) error {
		if rereadable {
			return system.Include(ctx, path) // which finds the files that lie beside it
		}
		return system.Evaluate(ctx, path, source)
	}
	return &program{name: name, version: sourceVersion(source), load: forthLoader(interpret)}, nil
}

// readFile also reports whether the file can be read again, as a pipe cannot.
func readFile(path string) (data []byte, rereadable bool, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, false, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, false, err
	}
	if data, err = io.ReadAll(io.LimitReader(file, maxFileSize+1)); err != nil {
		return nil, false, err
	}
	if len(data) > maxFileSize {
		return nil, false, fmt.Errorf("%s: larger than the limit of %d MiB", path, maxFileSize>>20)
	}
	return data, info.Mode().IsRegular(), nil
}

// benchmarkName names a file's results with a name that is not yet taken. It
// must do both in a benchmark's name, where spaces, / and = have meanings, and
// in a configuration key, which allows no capitals and no colon.
func benchmarkName(path string, taken []string) string {
	name := []rune(strings.ToLower(filepath.Base(path)))
	for i, r := range name {
		keep := unicode.IsLetter(r) && !unicode.IsUpper(r) || unicode.IsDigit(r) || r == '.' || r == '-' && i > 0
		if !keep {
			name[i] = '_'
		}
	}
	stem := string(name[:min(len(name), maxNameLength)])
	unique := stem
	for n := 2; slices.Contains(taken, unique); n++ {
		unique = fmt.Sprintf("%s_%d", stem, n)
	}
	return unique
}
