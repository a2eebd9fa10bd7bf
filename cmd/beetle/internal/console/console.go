// Package console is a program's standard input and output. Output is buffered,
// but shown before any wait for input. A wait can be cancelled. On a terminal,
// input comes as edited lines or as single keys, whichever the program wants.
package console

import (
	"bufio"
	"context"
	"io"
	"os"

	"golang.org/x/term"

	"github.com/beetlelab/beetle/internal/textfile"
)

// A Want is what a reader is waiting for. The first three are the values of the Forth's READER.
type Want uint32

// The kinds of input.
const (
	Key          Want = iota // one key, not echoed
	Line                     // a line for the program
	Command                  // a line for the interpreter
	Continuation             // the same, inside a definition
)

// A Console must be used by one goroutine at a time.
type Console struct {
	// Wants says what to get from a terminal. If it is nil, that is a Line.
	Wants func() Want

	source     *cancellable
	input      *bufio.Reader
	output     *bufio.Writer
	eager      bool     // show each line as it ends
	screen     *os.File // the output, if eager
	midLine    bool
	neverWaits bool
	terminal   *terminal // nil unless the input is one
}

// New returns a console.
func New(input io.Reader, output io.Writer) *Console {
	c := &Console{output: bufio.NewWriter(output), neverWaits: neverWaits(input)}
	c.source = &cancellable{reader: input, ctx: context.Background(), beforeWaiting: c.Flush}
	c.input = bufio.NewReader(c.source)
	c.screen, c.eager = terminalFile(output)
	if file, ok := terminalFile(input); ok {
		screen := output
		if !c.eager {
			screen = os.Stderr
		}
		c.terminal = newTerminal(int(file.Fd()), c.source, screen)
	}
	return c
}

func terminalFile(stream any) (*os.File, bool) {
	file, ok := stream.(*os.File)
	return file, ok && term.IsTerminal(int(file.Fd()))
}

// IsTerminal reports whether somebody is typing the input.
func (c *Console) IsTerminal() bool { return c.terminal != nil }

// Until makes waiting for input fail when ctx ends.
func (c *Console) Until(ctx context.Context) { c.source.ctx = ctx }

// Decode has the input read as a text file is. It must come before any reading.
func (c *Console) Decode() { c.input = bufio.NewReader(textfile.NewReader(c.source)) }

func (c *Console) Write(p []byte) (int, error) {
	n, err := c.output.Write(p)
	if n > 0 {
		c.midLine = p[n-1] != '\n'
	}
	if err == nil && c.eager && !c.midLine {
		err = c.Flush()
	}
	return n, err
}

// After returns a writer to w that keeps its order with the console's output.
func (c *Console) After(w io.Writer) io.Writer { return follower{c, w} }

type follower struct {
	first *Console
	then  io.Writer
}

func (f follower) Write(p []byte) (int, error) {
	if err := f.first.Flush(); err != nil {
		return 0, err
	}
	return f.then.Write(p)
}

// Flush shows what has been written.
func (c *Console) Flush() error { return c.output.Flush() }

// EndLine starts a new line, unless the output is at the start of one.
func (c *Console) EndLine() {
	if c.midLine {
		_, _ = c.Write([]byte("\n")) // Flush reports any error
	}
}

// Abandon drops the rest of the line that was typed, which then gets no "ok".
func (c *Console) Abandon() error {
	c.terminal.pending, c.terminal.owesOK = nil, false
	c.EndLine()
	return c.Flush()
}

func (c *Console) Read(p []byte) (int, error) {
	t := c.terminal
	if t == nil {
		return c.input.Read(p)
	}
	if len(t.pending) == 0 {
		var err error
		if t.pending, err = c.typed(); err != nil {
			return 0, err
		}
	}
	n := copy(p, t.pending)
	t.pending = t.pending[n:]
	return n, nil
}

func (c *Console) typed() ([]byte, error) {
	t, want := c.terminal, Line
	if c.Wants != nil {
		want = c.Wants()
	}
	switch want {
	case Key:
		return t.key()
	case Line:
		c.midLine = false
		return t.plainLine()
	}
	prompt := "| "
	if want == Command {
		if prompt = "> "; t.owesOK && c.eager {
			ok := "ok\n"
			if c.midLine {
				ok = " ok\n"
			}
			_, _ = c.Write([]byte(ok)) // Flush reports any error
		}
	}
	line, err := c.ReadLine(prompt)
	t.owesOK = true
	return []byte(line + "\n"), err
}

// ReadLine returns a line without its end. Only a terminal is shown the prompt.
func (c *Console) ReadLine(prompt string) (string, error) {
	if c.terminal == nil {
		return readPipedLine(c.input)
	}
	c.EndLine()
	if err := c.Flush(); err != nil {
		return "", err
	}
	return c.terminal.editedLine(prompt)
}

func readPipedLine(input *bufio.Reader) (string, error) {
	line, tooLong, err := input.ReadLine()
	if tooLong {
		return "", errLineTooLong
	}
	return string(line), err
}
