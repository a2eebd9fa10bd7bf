package forth

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/internal/textfile"
	"github.com/beetlelab/beetle/machine"
)

const maxSourceSize = 64 << 20

// libraryFolder is where the Forth looks last for source. See source/input.fs.
const libraryFolder = "<library>/"

//go:embed library
var library embed.FS

var errNoFiles = errors.New("this machine has no access to files")

// sourceFiles stands between the machine and the files that the host granted.
// What the Forth opens as source it decodes; everything else passes through.
type sourceFiles struct {
	granted  machine.FileSystem // may be nil
	machine  *machine.Machine
	supplied *string // if set, the next source, whatever its name
	failure  error   // why the last source could not be opened
	faulty   bool    // it is there, but is not source
}

func (f *sourceFiles) Open(name string, flag int) (machine.File, error) {
	if f.machine.Cells()[forthmap.AddrOpeningSource/4] == 0 {
		return f.open(name, flag)
	}
	if name, ok := strings.CutPrefix(name, libraryFolder); ok {
		return f.openLibrary(name)
	}
	text, err := f.readSource(name, flag)
	f.failure = err
	f.faulty = f.faulty && err != nil
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		f.failure = pathErr.Err // the message names the file already
	}
	if err != nil {
		return nil, err
	}
	return sourceText{strings.NewReader(text)}, nil
}

// openLibrary stands in for a file that the user lacks, but not for one that is faulty.
func (f *sourceFiles) openLibrary(name string) (machine.File, error) {
	if f.faulty {
		return nil, f.failure
	}
	text, err := library.ReadFile("library/" + name)
	if err != nil {
		return nil, err
	}
	return sourceText{bytes.NewReader(text)}, nil
}

func (f *sourceFiles) open(name string, flag int) (machine.File, error) {
	if f.granted == nil {
		return nil, errNoFiles
	}
	return f.granted.Open(name, flag)
}

func (f *sourceFiles) readSource(name string, flag int) (string, error) {
	if text := f.supplied; text != nil {
		f.supplied = nil
		return textfile.Decode([]byte(*text))
	}
	file, err := f.open(name, flag)
	f.faulty = err == nil
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxSourceSize+1))
	switch {
	case err != nil:
		return "", err
	case len(data) > maxSourceSize:
		return "", fmt.Errorf("it is larger than the limit of %d MiB", maxSourceSize>>20)
	case machine.IsObject(data):
		return "", errors.New("it is an object module, not Forth source")
	}
	return textfile.Decode(data)
}

func (f *sourceFiles) Rename(from, to string) error {
	if f.granted == nil {
		return errNoFiles
	}
	return f.granted.Rename(from, to)
}

func (f *sourceFiles) Remove(name string) error {
	if f.granted == nil {
		return errNoFiles
	}
	return f.granted.Remove(name)
}

// sourceText is decoded source as a read-only file.
type sourceText struct{ io.ReadSeeker }

func (sourceText) Write([]byte) (int, error) { return 0, fs.ErrPermission }
func (sourceText) Close() error              { return nil }
