package disasm

import (
	"encoding/hex"
	"fmt"
	"strings"
	"testing"
)

func list(t *testing.T, arch, digits string, origin int) (string, error) {
	t.Helper()
	code, err := hex.DecodeString(strings.ReplaceAll(digits, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	lines, err := Lines(arch, code, origin)
	var texts []string
	for _, l := range lines {
		texts = append(texts, fmt.Sprintf("%x %x %s", l.Offset, l.Bytes, l.Text))
	}
	return strings.Join(texts, "; "), err
}

func TestLines(t *testing.T) {
	for _, c := range []struct {
		arch, code string
		origin     int
		want       string
	}{
		{"amd64", "", 0, ""},
		{"amd64", "e9fbffffff c3", 0, "0 e9fbffffff jmp 0x0; 5 c3 ret"},
		{"amd64", "90 0f8410000000", 0x100, "100 90 nop; 101 0f8410000000 jz 0x117"},
		{"amd64", "488d05f0ffffff", 0x100, "100 488d05f0ffffff lea rax, ptr [rel 0xf7]"},
		{"amd64", "8b8300ffffff", 0, "0 8b8300ffffff mov eax, dword ptr [rbx-0x100]"},
		{"arm64", "00000014 c0035fd6", 0, "0 00000014 b 0x0; 4 c0035fd6 ret"},
		{"arm64", "1f2003d5 c1ffff54", 0x100, "100 1f2003d5 nop; 104 c1ffff54 b.ne 0xfc"},
		{"arm64", "70000010", 0x100, "100 70000010 adr x16, 0x10c"},
	} {
		if got, err := list(t, c.arch, c.code, c.origin); got != c.want || err != nil {
			t.Errorf("%s %s: got %q, %v; want %q", c.arch, c.code, got, err, c.want)
		}
	}
}

func TestLinesRefusesWhatDoesNotDecode(t *testing.T) {
	for _, c := range []struct{ arch, code, want string }{
		{"amd64", "90 06", "offset 0x11"},
		{"amd64", "90 48", "offset 0x11"},
		{"amd64", "90 e90000", "offset 0x11"},
		{"amd64", "90 c5", "offset 0x11"},
		{"amd64", "90 c4e2", "offset 0x11"},
		{"amd64", "90 c5f8", "offset 0x11"},
		{"amd64", "90 62f17c48", "offset 0x11"},
		{"arm64", "1f2003d5 ffffffff", "offset 0x14"},
		{"arm64", "1f2003d5 1f20", "offset 0x14"},
		{"s390x", "", `"s390x"`},
	} {
		if got, err := list(t, c.arch, c.code, 0x10); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %s: got %q, %v; want an error with %q", c.arch, c.code, got, err, c.want)
		}
	}
}
