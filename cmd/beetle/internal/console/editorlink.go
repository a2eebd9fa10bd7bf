package console

import (
	"bytes"
	"io"
)

const escape = 0x1B

// Keys as the editor knows them.
const (
	home, end           = "\x01", "\x05"
	wordLeft, wordRight = "\x1b[1;3D", "\x1b[1;3C"
	eraseWord, erase    = "\x17", "\x15"
)

// editorKeys translates what follows an escape. Terminals differ, and one terminal has several modes.
var editorKeys = map[string]string{
	"[H": home, "OH": home, "[1~": home, "[7~": home,
	"[F": end, "OF": end, "[4~": end, "[8~": end,
	"[A": "\x1b[A", "OA": "\x1b[A", "[B": "\x1b[B", "OB": "\x1b[B",
	"[C": "\x1b[C", "OC": "\x1b[C", "[D": "\x1b[D", "OD": "\x1b[D",
	"[1;3D": wordLeft, "[1;5D": wordLeft, "[5D": wordLeft, "Od": wordLeft, "b": wordLeft,
	"[1;3C": wordRight, "[1;5C": wordRight, "[5C": wordRight, "Oc": wordRight, "f": wordRight,
	"[3~": "\x1b[3~", "\x7f": eraseWord, "OM": "\r",
}

// An editorLink gives the editor one key at a time, so that it keeps none that
// belong to the program. It also mends keys: the editor would drop a tab and
// Ctrl-Z, take Ctrl-C for the end of input, and know one form of each special key.
type editorLink struct {
	terminal *terminal
	io.Writer
	sequence []byte // the escape sequence so far
}

func (l *editorLink) Read(p []byte) (int, error) {
	if n, err := l.terminal.keys.Read(p[:1]); n == 0 {
		return 0, err
	}
	key := p[0]
	if len(l.sequence) > 0 && key >= ' ' {
		return copy(p, l.continueSequence(key)), nil
	}
	l.sequence = nil
	switch {
	case key == escape:
		l.sequence = []byte{key}
		return 0, nil
	case key == '\t':
		p[0] = ' '
	case key == ctrlC:
		return copy(p, end+erase), nil
	case key == ctrlZ && hasJobControl:
		if err := l.terminal.suspend(l.Writer); err != nil {
			return 0, err
		}
		return 0, l.redraw()
	}
	return 1, nil
}

// continueSequence returns nothing for a sequence that is unfinished or unknown.
func (l *editorLink) continueSequence(key byte) string {
	const longest = 32
	l.sequence = append(l.sequence, key)
	text := string(l.sequence[1:])
	opens := text == "[" || text == "O" || text == "[[" // the last is a function key on Linux's console
	isParameter := len(text) > 1 && '0' <= key && key <= '?'
	if opens || isParameter && len(text) < longest {
		return ""
	}
	l.sequence = nil
	return editorKeys[text]
}

// redraw shows the prompt and the line again. Asked to write, the editor erases
// them, writes, and draws them; the erasing would now hit the shell's lines.
func (l *editorLink) redraw() error {
	screen, mark := l.Writer, []byte{0}
	var drawn bytes.Buffer
	l.Writer = &drawn
	_, _ = l.terminal.editor.Write(mark) // a buffer does not fail
	l.Writer = screen
	_, line, _ := bytes.Cut(drawn.Bytes(), mark)
	_, err := screen.Write(line)
	return err
}
