// Package history keeps the lines typed at the prompt from one run to the next.
// It is apart from package console so that built programs do not carry it.
package history

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rogpeppe/go-internal/lockedfile"
)

const (
	maxLines      = 1000
	maxLineLength = 4095 // characters; the prompt refuses more
	maxBytes      = 256 << 10
)

// Open returns the lines of the user's earlier runs, and saves each new one.
// If that fails, it warns once and goes on with this run's alone.
func Open(warnings io.Writer) *History {
	h := &History{warnings: warnings}
	dir, err := stateDir()
	if err == nil {
		err = h.load(filepath.Join(dir, "beetle", "history"))
	}
	h.giveUpAfter(err)
	return h
}

func stateDir() (string, error) {
	if dir := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(dir) {
		return dir, nil
	}
	if runtime.GOOS == "windows" {
		return os.UserCacheDir() // %LocalAppData%
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "state"), err
}

// A History is what the line editor recalls, with a file behind it.
type History struct {
	lines    []string // the oldest first
	path     string   // "" if nothing is saved
	unsaved  string
	warnings io.Writer
}

// Len is the number of lines.
func (h *History) Len() int { return len(h.lines) }

// At returns a line; the latest has age 0.
func (h *History) At(age int) string { return h.lines[len(h.lines)-1-age] }

// Add notes a line, unless it is blank or repeats the last.
func (h *History) Add(line string) {
	if !recallable(line) || h.Len() > 0 && h.At(0) == line {
		return
	}
	h.lines = newest(append(h.lines, line))
	if !strings.HasPrefix(line, " ") {
		h.unsaved = line
	}
}

// recallable also keeps a damaged file from sending control codes to the screen.
func recallable(line string) bool {
	return strings.TrimSpace(line) != "" && utf8.ValidString(line) &&
		utf8.RuneCountInString(line) <= maxLineLength && !strings.ContainsFunc(line, unicode.IsControl)
}

// newest returns as many of the last lines as the limits allow.
func newest(lines []string) []string {
	first, size := len(lines), 0
	for ; first > 0 && len(lines)-first < maxLines; first-- {
		if size += len(lines[first-1]) + 1; size > maxBytes {
			break
		}
	}
	return lines[first:]
}

func (h *History) load(path string) error {
	h.path = path
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return nil
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		h.path = "" // such as a link to /dev/null
		return nil
	}
	file, err := lockedfile.Open(path)
	if err != nil {
		return err
	}
	h.lines, err = readLines(file)
	return cmp.Or(err, file.Close())
}

func readLines(file *lockedfile.File) (lines []string, err error) {
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, err
	}
	start := max(0, size-2*maxBytes)
	text, err := io.ReadAll(io.NewSectionReader(file, start, size-start))
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimRight(line, "\r\n"); recallable(line) {
			lines = append(lines, line)
		}
	}
	return newest(lines), err
}

// Save adds the latest line to the file, so that it outlives a crash.
func (h *History) Save() {
	if h.path != "" && h.unsaved != "" {
		h.giveUpAfter(addToFile(h.path, h.unsaved))
	}
	h.unsaved = ""
}

func (h *History) giveUpAfter(err error) {
	if err != nil {
		h.path = ""
		fmt.Fprintf(h.warnings, "beetle: warning: the history is not saved: %v\n", err)
	}
}

// addToFile reads the file anew under a lock, because another prompt may have added to it.
func addToFile(path, line string) (err error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := lockedfile.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, file.Close()) }()
	_ = file.Chmod(0o600) // some file systems have no permissions
	lines, err := readLines(file)
	if err != nil {
		return err
	}
	text := strings.Join(newest(append(lines, line)), "\n") + "\n"
	if _, err := file.WriteAt([]byte(text), 0); err != nil {
		return err
	}
	return file.Truncate(int64(len(text)))
}
