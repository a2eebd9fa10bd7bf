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

// Encode returns the object file.
func (m Module) Encode() ([]byte, error) {
	var file bytes.Buffer
	if m.Shebang != "" {
		file.WriteString(m.Shebang + "\n")
	}
	err := machine.WriteObject(&file, m.Cells, m.BigEndian)
	return file.Bytes(), err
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
	lines := strings.Split(source, "\n")
	for i, line := range lines {
		line = strings.TrimSpace(line)
		name := line[:strings.IndexAny(line+" ", " \t")]
		operand := strings.TrimSpace(line[len(name):])
		switch strings.ToLower(name) {
		case ".endian":
			lines[i], err = m.setEndian(operand)
		case ".shebang":
			lines[i], err = m.setShebang(operand)
		}
		if err != nil {
			return Module{}, fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	m.Cells, err = isa.Assemble(strings.Join(lines, "\n"), origin)
	return m, err
}

func (m *Module) setEndian(operand string) (rest string, err error) {
	order := operand[:strings.IndexAny(operand+" ", " \t;")]
	if m.BigEndian = strings.EqualFold(order, "big"); !m.BigEndian && !strings.EqualFold(order, "little") {
		return "", errors.New(".endian needs big or little")
	}
	return operand[len(order):], nil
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
