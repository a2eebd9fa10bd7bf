package console

import (
	"context"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/term"
)

const (
	ctrlC = 3
	ctrlD = 4
	// The editor ignores what is typed past this many characters.
	maxLine = 4096
)

var errLineTooLong = fmt.Errorf("the line is longer than %d characters", maxLine-1)

// A terminal is in raw mode only while it is being read, so that Ctrl-C is a
// signal while a program runs.
type terminal struct {
	fd      int
	keys    io.Reader
	screen  io.Writer
	editor  *term.Terminal
	pending []byte // typed, and not yet read
	owesOK  bool

	beforePolling *term.State // nil unless it is giving single keys
}

func newTerminal(fd int, keys io.Reader, screen io.Writer) *terminal {
	return &terminal{fd: fd, keys: keys, screen: screen, editor: term.NewTerminal(editorLink{keys, screen}, "")}
}

func (t *terminal) raw(read func() error) error {
	state, err := term.MakeRaw(t.fd)
	if err != nil {
		return err
	}
	err = read()
	if restoreErr := term.Restore(t.fd, state); err == nil {
		return restoreErr
	}
	return err
}

func (t *terminal) editedLine(prompt string) (line string, err error) {
	if err := t.stopPolling(); err != nil {
		return "", err
	}
	if width, height, err := term.GetSize(t.fd); err == nil && width > 0 {
		_ = t.editor.SetSize(width, height) // a screen that fails will fail again below
	}
	t.editor.SetPrompt(prompt)
	for {
		err = t.raw(func() (err error) { line, err = t.editor.ReadLine(); return err })
		if errors.Is(err, io.EOF) {
			fmt.Fprintln(t.screen)
		}
		if err != nil || utf8.RuneCountInString(line) < maxLine {
			return line, err
		}
		fmt.Fprintln(t.screen, errLineTooLong)
	}
}

// plainLine leaves editing to the system, which keeps the program's own prompt on the line.
func (t *terminal) plainLine() ([]byte, error) {
	if err := t.stopPolling(); err != nil {
		return nil, err
	}
	line := make([]byte, maxLine)
	n, err := t.keys.Read(line)
	return line[:n], err
}

func (t *terminal) key() ([]byte, error) {
	key := make([]byte, 1)
	err := t.raw(func() error { _, err := io.ReadFull(t.keys, key); return err })
	switch {
	case err != nil:
		return nil, err
	case key[0] == ctrlC:
		return nil, context.Canceled
	case key[0] == ctrlD:
		return nil, io.EOF
	case key[0] == '\r':
		key[0] = '\n'
	}
	return key, nil
}

// An editorLink gives the editor one key at a time, so that it keeps none that
// belong to the program. It also mends two keys: the editor would drop a tab, and
// take Ctrl-C for the end of input.
type editorLink struct {
	keys io.Reader
	io.Writer
}

func (l editorLink) Read(p []byte) (int, error) {
	n, err := l.keys.Read(p[:1])
	switch {
	case n == 1 && p[0] == '\t':
		p[0] = ' '
	case n == 1 && p[0] == ctrlC:
		const endThenErase = "\x05\x15"
		n = copy(p, endThenErase)
	}
	return n, err
}
