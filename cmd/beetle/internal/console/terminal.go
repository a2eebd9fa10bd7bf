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
	ctrlZ = 26
	// The editor ignores what is typed past this many characters.
	maxLine = 4096
)

var errLineTooLong = fmt.Errorf("the line is longer than %d characters", maxLine-1)

// A terminal is in raw mode only while it is being read, so that Ctrl-C is a
// signal while a program runs.
type terminal struct {
	modes
	keys    io.Reader
	screen  io.Writer
	editor  *term.Terminal
	history History // nil if the editor keeps its own
	pending []byte  // typed, and not yet read
	owesOK  bool
}

// A History outlasts the console.
type History interface {
	term.History
	// Save is called after each line, outside raw mode, so it may print.
	Save()
}

// KeepHistory has a terminal recall lines from h, and add to it.
func (c *Console) KeepHistory(h History) { c.terminal.history, c.terminal.editor.History = h, h }

func newTerminal(fd int, keys io.Reader, screen io.Writer) *terminal {
	t := &terminal{modes: modes{fd: fd}, keys: keys, screen: screen}
	t.editor = term.NewTerminal(&editorLink{terminal: t, Writer: screen}, "")
	return t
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
			if t.history != nil {
				t.history.Save()
			}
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
	err := t.raw(func() error {
		for {
			if _, err := io.ReadFull(t.keys, key); err != nil || key[0] != ctrlZ || !hasJobControl {
				return err
			}
			if err := t.suspend(t.screen); err != nil {
				return err
			}
		}
	})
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
