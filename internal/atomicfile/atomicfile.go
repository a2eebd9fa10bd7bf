// Package atomicfile writes files whole or not at all.
package atomicfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write is like [os.WriteFile], but a failure leaves any earlier file as it was.
//
// An earlier file's permissions are kept, and so are its owner and group where the
// system allows. There are two exceptions: if perm is executable and the file was not,
// whoever may read it may run it; and a perm for the owner alone is used as it is.
func Write(path string, data []byte, perm fs.FileMode) error {
	return Stream(path, func(w io.Writer) error { _, err := w.Write(data); return err }, perm)
}

// Stream is [Write] for content that is too large to hold in memory.
func Stream(path string, write func(io.Writer) error, perm fs.FileMode) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	// Renaming would replace a device or a pipe instead of writing to it.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_TRUNC, perm)
		if err != nil {
			return err
		}
		return cmp.Or(write(file), file.Close())
	}
	if err := replace(target, write, perm); err != nil {
		if cause := errors.Unwrap(err); cause != nil {
			err = cause // without the temporary name, which would only confuse
		}
		return fmt.Errorf("write %s: %w", path, err)
	}
	return nil
}

func replace(path string, write func(io.Writer) error, perm fs.FileMode) error {
	temporary := filepath.Join(filepath.Dir(path), ".beetle-"+rand.Text())
	earlier, err := os.Stat(path)
	inherits := err == nil && perm&0o077 != 0
	if inherits {
		perm &= 0o700 // nobody else may open it before it has its permissions
	}
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
	if err != nil {
		return err
	}
	if inherits {
		inherit(file, earlier, perm&0o100 != 0)
	}
	if err = write(file); err == nil {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary) // the first error is the one to report
	}
	return err
}

func inherit(file *os.File, earlier fs.FileInfo, executable bool) {
	perm := earlier.Mode().Perm()
	if executable && perm&0o111 == 0 {
		perm |= perm & 0o444 >> 2
	}
	if !inheritOwner(file, earlier) {
		perm &= 0o707 | perm&0o007<<3 // another group gets no more than everybody had
	}
	_ = file.Chmod(perm) // some file systems have no permissions; a failure leaves it private
}
