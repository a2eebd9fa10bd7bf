package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/beetlelab/beetle/internal/atomicfile"
)

// A resultsFile is the value of bench's -o. If empty, a new name is made up.
type resultsFile string

const standardOutput resultsFile = "-"

// check refuses, before any time is spent, a file that save could not write or
// that is one of the programs to be measured, or their input.
func (f resultsFile) check(programs []string) error {
	if f == standardOutput {
		return nil
	}
	path := string(f)
	if info, err := os.Stat(path); err == nil {
		for _, program := range programs {
			if other, err := os.Stat(program); err == nil && os.SameFile(info, other) {
				return usageErrorf("-o %s would overwrite the program being measured, or its input", path)
			}
		}
	}
	if err := probeWrite(path); err != nil {
		return fmt.Errorf("cannot save results in %s: %w", cmp.Or(path, "the current directory"), cmp.Or(errors.Unwrap(err), err))
	}
	return nil
}

// probeWrite tries what atomicfile.Write will need, and leaves nothing changed.
func probeWrite(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case info.IsDir():
		return errors.New("it is a directory")
	case !info.Mode().IsRegular():
		return nil // Opening a pipe to try it would end its reader's input.
	case info.Mode().Perm()&0o222 == 0:
		return errors.New("it is read-only")
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil && path != "" {
		path = resolved
	}
	probe, err := os.CreateTemp(filepath.Dir(path), ".beetle-")
	if err != nil {
		return err
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

// save writes the results and returns where. If that fails it still tries to
// keep them, and the error says where they went.
func (f resultsFile) save(results []byte) (path string, err error) {
	if path, err = f.write(".", results); err == nil {
		return path, nil
	}
	if spare, spareErr := resultsFile("").write(os.TempDir(), results); spareErr == nil {
		err = fmt.Errorf("%w; the results are in %s instead", err, spare)
	}
	return "", err
}

func (f resultsFile) write(defaultDir string, results []byte) (path string, err error) {
	if path = string(f); path == "" {
		if path, err = claimResultsName(defaultDir, time.Now()); err != nil {
			return "", err
		}
	}
	if err = atomicfile.Write(path, results, 0o666); err != nil && f == "" {
		_ = os.Remove(path) // only the empty claim
	}
	return path, err
}

// claimResultsName creates an empty file under a name that was free, so that
// even two runs that end in the same second keep their results apart.
func claimResultsName(dir string, when time.Time) (string, error) {
	stem := filepath.Join(dir, when.Format("beetle-20060102-150405"))
	for path, n := stem+".txt", 2; ; path, n = fmt.Sprintf("%s-%d.txt", stem, n), n+1 {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err == nil {
			return path, file.Close()
		}
		if !errors.Is(err, fs.ErrExist) {
			return "", err
		}
	}
}
