package bench

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/beetlelab/beetle/internal/textfile"
	"github.com/beetlelab/beetle/internal/worker"
	"github.com/beetlelab/beetle/machine"
)

const (
	maxFileSize   = 64 << 20
	maxNameLength = 40 // characters, so that tables stay narrow
)

// A userProgram is all that a machine needs to run what a user brought.
type userProgram struct {
	Script *script  // nil for an object module
	Object []uint32 // nil for Forth
	Memory uint32
	Args   []verbatim
	input  []byte
	// texts has each of the script's sources as a peer must read it.
	texts []peerSource
}

func (u *userProgram) program(name, version string) *program {
	p := &program{name: name, version: version, user: u, load: bareLoader(u.Object)}
	if u.Script != nil {
		p.load = u.Script.load
	}
	return p
}

// userPrograms reads the programs that opts names, and gives them names that are not taken.
func userPrograms(opts Options, taken []string) (programs []*program, err error) {
	groups := slices.Collect(slices.Chunk(opts.Files, 1))
	if len(opts.Code) > 0 {
		groups = [][]string{opts.Files}
	}
	if len(groups) == 0 && (opts.Memory != 0 || opts.Input != "" || len(opts.Args) > 0) {
		return nil, errors.New("memory, input and arguments are for a file or code, and there is none")
	}
	var input []byte
	if opts.Input != "" {
		if input, _, err = readFile(opts.Input); err != nil {
			return nil, err
		}
	}
	for _, paths := range groups {
		u := &userProgram{Memory: opts.Memory, Args: convert[verbatim](opts.Args), input: input}
		u.Script = &script{Code: convert[verbatim](opts.Code)}
		versions := make([]string, len(paths))
		for i, path := range paths {
			if versions[i], err = u.read(path); err != nil {
				return nil, err
			}
		}
		name := benchmarkName(paths, taken)
		programs, taken = append(programs, u.program(name, u.version(versions, opts.Code))), append(taken, name)
	}
	return programs, nil
}

// version covers everything that was given. A file alone has the file's version.
func (u *userProgram) version(files, code []string) string {
	memory := cmp.Or(u.Memory, machine.DefaultMemory)
	if len(code)+len(u.Args)+len(u.input) == 0 && memory == machine.DefaultMemory {
		return files[0]
	}
	return hash(fmt.Appendf(nil, "%q %q %q %d %s", files, code, u.Args, memory, hash(u.input)))
}

// read adds Forth source or an object module, and returns its version.
func (u *userProgram) read(path string) (version string, err error) {
	data, rereadable, err := readFile(path)
	if err != nil {
		return "", err
	}
	if machine.IsObject(data) {
		if len(u.Script.Code) > 0 {
			return "", fmt.Errorf("%s is an object module, which runs alone, without Forth code", path)
		}
		if u.Object, err = machine.ReadObject(bytes.NewReader(data)); err != nil {
			return "", fmt.Errorf("%s: %w", path, err)
		}
		u.Script = nil
		return hash(data), nil
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	if strings.TrimSpace(text) == "" && len(u.Script.Code) == 0 {
		return "", fmt.Errorf("%s: the file is empty, so there is nothing to measure", path)
	}
	ours, theirs := source{Path: verbatim(path)}, peerSource{text: text}
	if !rereadable {
		ours.Text = verbatim(text + "\n")
	} else if text == string(data) {
		theirs.path = path
	}
	u.Script.Sources, u.texts = append(u.Script.Sources, ours), append(u.texts, theirs)
	return sourceVersion(text), nil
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
	// Another process would find something else at /dev/stdin, say.
	return data, info.Mode().IsRegular() && !worker.IsOwnStream(path), nil
}

// benchmarkName names a program's results with a name that is not yet taken. It
// must do both in a benchmark's name, where spaces, / and = have meanings, and
// in a configuration key, which allows no capitals and no colon.
func benchmarkName(paths, taken []string) string {
	var bases []string
	for _, path := range paths {
		bases = append(bases, filepath.Base(path))
	}
	name := []rune(strings.ToLower(cmp.Or(strings.Join(bases, "_"), "code")))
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
