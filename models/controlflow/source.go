package controlflow

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/beetlelab/beetle/models/internal/scan"
)

// A token is a word of source, in lower case. Its text is empty at the end.
type token struct {
	text, file string
	line       int
}

const endImmediate = "; immediate"

func (t token) mistake(cause string) *Error { return &Error{t.file, t.line, t.text, cause} }

func (t token) String() string {
	return fmt.Sprintf("%s at %s:%d", strings.ToUpper(t.text), t.file, t.line)
}

// tokenise drops comments, and joins ; and IMMEDIATE into the one word that the paper has.
func tokenise(sources []Source) (program []token, err error) {
	for _, source := range sources {
		words := scan.New(source.Text)
		for text := words.Next(); text != ""; text = words.Next() {
			switch t := (token{text, source.Name, words.Line}); {
			case len(text) > 255 || strings.ContainsFunc(text, unicode.IsControl):
				t.text = fmt.Sprintf("%.20q", text)
				return nil, t.mistake("a word is longer than 255 bytes or holds a control character")
			case text == "immediate" && len(program) > 0 && program[len(program)-1].text == ";":
				program[len(program)-1].text = endImmediate
			default:
				program = append(program, t)
			}
		}
		if words.InComment {
			return nil, token{"(", source.Name, words.Line}.mistake("the source ends inside this comment")
		}
	}
	return program, nil
}

// source is SOURCE, of Figure 4.
func (n *network) source(program []token) {
	for _, t := range program {
		send(n, n.word, t)
	}
	close(n.word)
}

// read takes the next word, and reports whether there was one.
func (n *network) read() (string, bool) {
	t := receive(n, n.word)
	if t.text != "" {
		n.current = t
	}
	return t.text, t.text != ""
}
