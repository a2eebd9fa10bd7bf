// Package listing converts between object files and assembler source.
//
// Package isa deals in cells. A file also has a byte order and may start with
// a #! line; the directives .endian and .shebang carry those in the source, so
// that a file survives the round trip byte for byte.
package listing

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

const (
	endismOffset = 7
	headerSize   = 12
)

// A Module is the content of an object file.
type Module struct {
	Shebang   string // the #! line without its line feed, or ""
	BigEndian bool
	Cells     []uint32
}

// Decode reads an object file, and also counts the bytes that follow its last cell.
func Decode(file []byte) (m Module, excess int, err error) {
	if m.Cells, err = machine.ReadObject(bytes.NewReader(file)); err != nil {
		return Module{}, 0, err
	}
	if bytes.HasPrefix(file, []byte("#!")) {
		line, rest, _ := bytes.Cut(file, []byte("\n"))
		m.Shebang, file = string(line), rest
	}
	m.BigEndian = file[endismOffset] == 1
	return m, len(file) - headerSize - 4*len(m.Cells), nil
}

// Encode writes the object file.
func (m Module) Encode(w io.Writer) error {
	if m.Shebang != "" {
		if _, err := io.WriteString(w, m.Shebang+"\n"); err != nil {
			return err
		}
	}
	return machine.WriteObject(w, m.Cells, m.BigEndian)
}

// Disassemble writes source that [Assemble] turns back into m.
func (m Module) Disassemble(w io.Writer, origin uint32) error {
	var header string
	if m.Shebang != "" {
		header = fmt.Sprintf("%11s.shebang %q\n", "", m.Shebang)
	}
	if m.BigEndian {
		header += fmt.Sprintf("%11s.endian big\n", "")
	}
	if _, err := io.WriteString(w, header); err != nil {
		return err
	}
	return isa.Disassemble(w, m.Cells, origin)
}

// Assemble is [isa.Assemble] with the two directives that describe the file.
// Each has a line to itself.
func Assemble(source string, origin uint32) (m Module, err error) {
	var kept strings.Builder // the source up to copied, without those directives
	number, end, copied := 0, 0, 0
	for line := range strings.Lines(source) {
		start := end
		number, end = number+1, end+len(line)
		name, operand := cutBefore(strings.TrimSpace(line), " \t")
		var rest string
		switch operand = strings.TrimSpace(operand); {
		case strings.EqualFold(name, ".endian"):
			rest, err = m.setEndian(operand)
		case strings.EqualFold(name, ".shebang"):
			rest, err = m.setShebang(operand)
		default:
			continue
		}
		if err != nil {
			return Module{}, fmt.Errorf("line %d: %w", number, err)
		}
		kept.Grow(len(source) - copied)
		kept.WriteString(source[copied:start])
		kept.WriteString(rest)
		kept.WriteByte('\n')
		copied = end
	}
	if copied > 0 {
		kept.WriteString(source[copied:])
		source = kept.String()
	}
	m.Cells, err = isa.Assemble(source, origin)
	return m, err
}

func cutBefore(text, separators string) (word, rest string) {
	if i := strings.IndexAny(text, separators); i >= 0 {
		return text[:i], text[i:]
	}
	return text, ""
}

func (m *Module) setEndian(operand string) (rest string, err error) {
	order, rest := cutBefore(operand, " \t;")
	if m.BigEndian = strings.EqualFold(order, "big"); !m.BigEndian && !strings.EqualFold(order, "little") {
		return "", errors.New(".endian needs big or little")
	}
	return rest, nil
}

func (m *Module) setShebang(operand string) (rest string, err error) {
	quoted, err := strconv.QuotedPrefix(operand)
	if err == nil {
		m.Shebang, err = strconv.Unquote(quoted)
	}
	if err != nil || !utf8.ValidString(quoted) || !strings.HasPrefix(m.Shebang, "#!") || strings.Contains(m.Shebang, "\n") {
		return "", errors.New(".shebang needs one #! line of UTF-8 in double quotes")
	}
	return operand[len(quoted):], nil
}
