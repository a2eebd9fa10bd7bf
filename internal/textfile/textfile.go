// Package textfile turns text as people save it into plain UTF-8 with LF line
// ends. It understands byte-order marks, UTF-16 of either byte order, and CRLF
// or CR line ends. Other bytes pass through untouched, so text in a legacy code
// page keeps its bytes.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Read returns the text of the file at path, refusing one of more than limit bytes.
func Read(path string, limit int64) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	if err != nil {
		return "", err
	}
	if int64(len(data)) > limit {
		return "", fmt.Errorf("%s: larger than the limit of %d bytes", path, limit)
	}
	text, err := Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// Decode returns the text in data.
func Decode(data []byte) (string, error) {
	var text strings.Builder
	text.Grow(len(data))
	_, err := io.Copy(&text, NewReader(bytes.NewReader(data)))
	return text.String(), err
}

// NewReader decodes r as it is read. It waits for no more input than it needs,
// so r may be a terminal or a pipe.
func NewReader(r io.Reader) io.Reader { return &reader{source: r} }

type reader struct {
	source  io.Reader
	decoded io.Reader
	afterCR bool
}

func (r *reader) Read(p []byte) (int, error) {
	if r.decoded == nil {
		decoded, err := detect(bufio.NewReader(r.source))
		if err != nil {
			return 0, err
		}
		r.decoded = decoded
	}
	for {
		n, err := r.decoded.Read(p)
		if kept := r.unifyLineEnds(p[:n]); kept > 0 || n == 0 || err != nil {
			return kept, err
		}
	}
}

func (r *reader) unifyLineEnds(p []byte) (kept int) {
	for _, b := range p {
		secondOfPair := r.afterCR && b == '\n'
		if r.afterCR = b == '\r'; r.afterCR {
			b = '\n'
		}
		if !secondOfPair {
			p[kept] = b
			kept++
		}
	}
	return kept
}

var errUTF32 = errors.New("the text is in UTF-32; save it as UTF-8 or UTF-16")

func detect(input *bufio.Reader) (io.Reader, error) {
	first, err := input.Peek(1)
	if err != nil {
		return nil, err
	}
	want := min(input.Buffered(), 4)
	if first[0] >= 0xEF || first[0] == 0 {
		want = 4 // perhaps a mark, so worth waiting for
	}
	start, _ := input.Peek(want)
	has := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	switch {
	case has("\xFF\xFE\x00\x00"), has("\x00\x00\xFE\xFF"):
		return nil, errUTF32
	case has("\xEF\xBB\xBF"):
		_, err := input.Discard(3)
		return input, err
	case has("\xFF\xFE"), unmarkedUTF16(start, 1):
		return transform.NewReader(input, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()), nil
	case has("\xFE\xFF"), unmarkedUTF16(start, 0):
		return transform.NewReader(input, unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()), nil
	}
	return input, nil
}
