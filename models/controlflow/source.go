package controlflow

import (
	"fmt"
	"strings"
	"unicode"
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
		var comment *token
		for i, line := range strings.Split(source.Text, "\n") {
			if i == 0 && strings.HasPrefix(line, "#!") {
				continue
			}
			for line != "" {
				if comment != nil {
					var closed bool
					if _, line, closed = strings.Cut(line, ")"); closed {
						comment = nil
					}
					continue
				}
				line = strings.TrimLeftFunc(line, unicode.IsSpace)
				end := strings.IndexFunc(line+" ", unicode.IsSpace)
				t := token{strings.ToLower(line[:end]), source.Name, i + 1}
				switch line = line[end:]; {
				case t.text == "", t.text == `\`:
					line = ""
				case t.text == "(":
					comment = &t
				case len(t.text) > 255 || strings.ContainsFunc(t.text, unicode.IsControl):
					t.text = fmt.Sprintf("%.20q", t.text)
					return nil, t.mistake("a word is longer than 255 bytes or holds a control character")
				case t.text == "immediate" && len(program) > 0 && program[len(program)-1].text == ";":
					program[len(program)-1].text = endImmediate
				default:
					program = append(program, t)
				}
			}
		}
		if comment != nil {
			return nil, comment.mistake("the source ends inside this comment")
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
