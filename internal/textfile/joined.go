package textfile

import (
	"bytes"
	"strings"
)

// DecodeJoined is [Decode] for files that may have been joined end to end, each
// in an encoding of its own. The encoding can change only at the start of a line.
func DecodeJoined(data []byte) (string, error) {
	if bytes.IndexByte(data, 0) < 0 {
		return Decode(data)
	}
	var text strings.Builder
	for len(data) > 0 {
		end := firstFileEnd(data)
		part, err := Decode(data[:end])
		if err != nil {
			return "", err
		}
		text.WriteString(part)
		data = data[end:]
	}
	return text.String(), nil
}

func firstFileEnd(data []byte) int {
	newline := newlineOf(data, "\n")
	for i := 0; i+len(newline) < len(data); i += len(newline) {
		if next := i + len(newline); string(data[i:next]) == newline && newlineOf(data[next:], newline) != newline {
			return next
		}
	}
	return len(data)
}

// newlineOf returns a line feed in the encoding with which data starts, or otherwise if that is unclear.
func newlineOf(data []byte, otherwise string) string {
	start := data[:min(len(data), 8)]
	switch {
	case bytes.HasPrefix(start, []byte("\xFF\xFE")), unmarkedUTF16(start, 1):
		return "\n\x00"
	case bytes.HasPrefix(start, []byte("\xFE\xFF")), unmarkedUTF16(start, 0):
		return "\x00\n"
	case bytes.HasPrefix(start, []byte("\xEF\xBB\xBF")), !bytes.ContainsFunc(start, func(r rune) bool { return r == 0 || r > '~' }):
		return "\n"
	}
	return otherwise
}

// unmarkedUTF16 tells whether byte i of each of the first two characters is zero, and the other is not.
func unmarkedUTF16(start []byte, i int) bool {
	return len(start) >= 4 && start[i] == 0 && start[i+2] == 0 && start[1-i] != 0 && start[3-i] != 0
}
