package machine

import (
	"errors"
	"io"
	"os"
	"slices"
	"strings"
)

// A FileSystem is the access to files that a host grants a machine.
type FileSystem interface {
	// Open takes flags as [os.OpenFile] does.
	Open(name string, flag int) (File, error)
	Rename(from, to string) error
	Remove(name string) error
}

// A File is an open file.
type File interface {
	io.ReadWriteSeeker
	io.Closer
}

// HostFiles grants access to every file that the process can reach.
func HostFiles() FileSystem { return hostFiles{} }

type hostFiles struct{}

func (hostFiles) Open(name string, flag int) (File, error) {
	file, err := os.OpenFile(name, flag, creationMode(name))
	if err != nil {
		return nil, err
	}
	return file, nil
}

// creationMode keeps private the copy that the Forth's RESIZE-FILE makes of a file,
// which may be private itself. A program has no way to ask for permissions.
func creationMode(name string) os.FileMode {
	if strings.HasSuffix(name, ".resize") {
		return 0o600
	}
	return 0o666
}

func (hostFiles) Rename(from, to string) error { return os.Rename(from, to) }
func (hostFiles) Remove(name string) error     { return os.Remove(name) }

// A program cannot use up the host's file descriptors.
const maxOpenFiles = 256

// fileTable holds a program's open files; a fid is an index plus one.
type fileTable struct {
	system FileSystem
	open   []File
	buffer []byte

	buffers   []writeBuffer // as open is indexed
	unflushed []uint32      // the fids of those that hold anything
}

// add opens a file and returns its fid, or 0.
func (t *fileTable) add(name, mode string) uint32 {
	flag, known := openFlag(mode)
	slot := slices.Index(t.open, nil)
	if t.system == nil || !known || slot < 0 && len(t.open) == maxOpenFiles {
		return 0
	}
	file, err := t.system.Open(name, flag)
	if err != nil {
		return 0
	}
	if slot < 0 {
		slot, t.open = len(t.open), append(t.open, nil)
	}
	t.open[slot] = file
	return uint32(slot + 1)
}

// lookup returns nil if fid is not open.
func (t *fileTable) lookup(fid uint32) File {
	if fid == 0 || fid > uint32(len(t.open)) {
		return nil
	}
	return t.open[fid-1]
}

func (t *fileTable) close(fid uint32) bool {
	file := t.lookup(fid)
	if file == nil {
		return false
	}
	t.open[fid-1] = nil
	return errors.Join(t.takeFailure(fid), file.Close()) == nil
}

func (t *fileTable) closeAll() error {
	t.flush()
	var err error
	for i, file := range t.open {
		if file != nil {
			err = errors.Join(err, t.takeFailure(uint32(i+1)), file.Close())
		}
	}
	t.open = nil
	return err
}

// chunk returns scratch space for up to n bytes of a transfer.
func (t *fileTable) chunk(n uint32) []byte {
	const size = 32 << 10
	if t.buffer == nil {
		t.buffer = make([]byte, size)
	}
	return t.buffer[:min(n, size)]
}

// openFlag translates a mode of C's fopen.
func openFlag(mode string) (flag int, known bool) {
	switch mode {
	case "r", "rb":
		return os.O_RDONLY, true
	case "r+", "r+b", "rb+":
		return os.O_RDWR, true
	case "w", "wb":
		return os.O_WRONLY | os.O_CREATE | os.O_TRUNC, true
	case "w+", "w+b", "wb+":
		return os.O_RDWR | os.O_CREATE | os.O_TRUNC, true
	case "a", "ab":
		return os.O_WRONLY | os.O_CREATE | os.O_APPEND, true
	case "a+", "a+b", "ab+":
		return os.O_RDWR | os.O_CREATE | os.O_APPEND, true
	}
	return 0, false
}
