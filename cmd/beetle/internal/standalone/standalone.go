// Package standalone saves a loaded program so that it runs by itself: as an
// executable, or as a plain object module.
//
// An executable is a copy of beetle with its stamp changed, followed by the
// encoded program, that program's length, and a mark.
package standalone

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/beetlelab/beetle/cmd/beetle/internal/rebuild"
	"github.com/beetlelab/beetle/cmd/beetle/internal/standalone/saved"
)

// stamp ends in 1 in a copy, which so knows what it is without reading its file.
// It is a variable so that its bytes stand once in the executable, and are read from there.
var stamp = "\x00attached " + saved.Format + "0"

const (
	mark        = "\x00BEETLE program\x00"
	trailerSize = int64(8 + len(mark))
)

// IsCopy reports whether beetle build wrote the running executable.
func IsCopy() bool { return stamp[len(stamp)-1] == '1' }

// Executable returns a copy of beetle with p attached. If the copy must be built
// to be static, sourceDir is as for [FindSource].
func Executable(ctx context.Context, p *saved.Program, sourceDir string, log func(string)) ([]byte, error) {
	dir, err := os.MkdirTemp("", "beetle-build-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	path, err := rebuild.StaticSelf(ctx, dir, func() (rebuild.Source, error) { return FindSource(ctx, sourceDir) }, log)
	if err != nil {
		return nil, err
	}
	file, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return attach(file, p)
}

func attach(file []byte, p *saved.Program) ([]byte, error) {
	if bytes.Count(file, []byte(stamp)) != 1 {
		return nil, errors.New("cannot attach a program to this beetle, whose file is packed or of another version")
	}
	setByte(file, bytes.Index(file, []byte(stamp))+len(stamp)-1, '1')
	payload := p.Encode()
	return append(binary.LittleEndian.AppendUint64(append(file, payload...), uint64(len(payload))), mark...), nil
}

// setByte also renews the hash of the byte's page, if the file has one. Go's
// linker puts them in a Mach-O file, and macOS on arm64 refuses a page that differs.
func setByte(file []byte, at int, value byte) {
	const pageSize = 4096
	page := file[at&^(pageSize-1):]
	page = page[:min(pageSize, len(page))]
	before := sha256.Sum256(page)
	file[at] = value
	if i := bytes.LastIndex(file, before[:]); i >= 0 {
		after := sha256.Sum256(page)
		copy(file[i:], after[:])
	}
}

// Attached returns the program attached to the running executable.
func Attached() (*saved.Program, error) {
	p, err := readSelf()
	if err != nil && !errors.Is(err, saved.ErrDamaged) {
		err = fmt.Errorf("cannot read the program saved in this executable: %w", err)
	}
	return p, err
}

func readSelf() (*saved.Program, error) {
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	return read(file, info.Size())
}

// read looks for the mark from the end, as a signature or other bytes may follow it.
func read(file io.ReaderAt, size int64) (*saved.Program, error) {
	buffer := make([]byte, 4096)
	for end := size; end >= trailerSize; {
		start := max(0, end-int64(len(buffer)))
		window := buffer[:end-start]
		if _, err := file.ReadAt(window, start); err != nil {
			return nil, err
		}
		i := bytes.LastIndex(window, []byte(mark))
		if i < 0 {
			end = start + int64(len(mark)) - 1
			continue
		}
		end = start + int64(i+len(mark))
		if p, err := readBefore(file, end-trailerSize); !errors.Is(err, saved.ErrDamaged) {
			return p, err
		}
		end--
	}
	return nil, saved.ErrDamaged
}

func readBefore(file io.ReaderAt, trailer int64) (*saved.Program, error) {
	var count [8]byte
	if trailer < 0 {
		return nil, saved.ErrDamaged
	}
	if _, err := file.ReadAt(count[:], trailer); err != nil {
		return nil, err
	}
	length := binary.LittleEndian.Uint64(count[:])
	if length > uint64(trailer) {
		return nil, saved.ErrDamaged
	}
	payload := make([]byte, length)
	if _, err := file.ReadAt(payload, trailer-int64(length)); err != nil {
		return nil, err
	}
	return saved.Decode(payload)
}
