package textfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
)

func TestDecode(t *testing.T) {
	for name, c := range map[string]struct{ saved, want string }{
		"empty":              {"", ""},
		"plain":              {"aé\nb", "aé\nb"},
		"CRLF":               {"a\r\n\r\nb\r\n", "a\n\nb\n"},
		"CR":                 {"a\r\rb", "a\n\nb"},
		"UTF-8 mark":         {"\xEF\xBB\xBFa", "a"},
		"UTF-16LE":           {"\xFF\xFEa\x00\xE9\x00\r\x00\n\x00", "aé\n"},
		"UTF-16BE":           {"\xFE\xFF\x00a\x00\xE9", "aé"},
		"UTF-16LE, unmarked": {"a\x00b\x00", "ab"},
		"UTF-16BE, unmarked": {"\x00a\x00b", "ab"},
		"Latin-1":            {"caf\xE9", "caf\xE9"},
	} {
		if got, err := Decode([]byte(c.saved)); got != c.want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, c.want)
		}
	}
	if _, err := Decode([]byte("\xFF\xFE\x00\x00a\x00\x00\x00")); !errors.Is(err, errUTF32) {
		t.Errorf("UTF-32: got %v", err)
	}
}

func TestPairSplitAcrossReads(t *testing.T) {
	got, err := io.ReadAll(NewReader(iotest.OneByteReader(strings.NewReader("\xEF\xBB\xBFa\r\nb"))))
	if string(got) != "a\nb" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestReadRefusesPastLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "five")
	if err := os.WriteFile(path, []byte("12345"), 0o600); err != nil {
		t.Fatal(err)
	}
	if text, err := Read(path, 5); text != "12345" || err != nil {
		t.Errorf("at the limit: got %q, %v", text, err)
	}
	if _, err := Read(path, 4); err == nil {
		t.Error("past the limit: no error")
	}
}
