package isa_test

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/isa"
)

func TestAssemble(t *testing.T) {
	tests := []struct {
		name, source string
		want         []uint32
	}{
		{"nothing", "; only\n\\ comments", []uint32{}},
		{"packing", "DUP drop\r\nSwap OVER ROT;five", []uint32{0x04030201, 0x05}},
		{"short literals", "0 1 -1 4 -4 (LITERAL) 0x0", []uint32{0x1C1B1A19, 0x191D}},
		{"immediate literals", "8388607 -8388608 DUP 'A'", []uint32{0x7FFFFF53, 0x80000053, 0x415301}},
		{"long literal", "8388608 DUP", []uint32{0x0152, 8388608}},
		{"no room left", "DUP DUP 128 DUP DUP DUP 127", []uint32{0x01520101, 128, 0x7F530101}},
		{"leading zero", "010", []uint32{0x0A53}},
		{"forced long", "(LITERAL).L 0 a: ?BRANCH.l a DUP", []uint32{0x52, 0, 0x0144, 0x18}},
		{"forced immediate", "DUP DUP (LITERAL)I 128", []uint32{0x0101, 0x8053}},
		{"immediate in the last byte", "DUP DUP DUP ?BRANCH a a:", []uint32{0x45010101}},
		{"long in the last byte", "a: DUP DUP DUP ?BRANCH a", []uint32{0x44010101, 0x10}},
		{"offset counts from after operands", "a: 0x12345678 BRANCH a", []uint32{0xFFFE4352, 0x12345678}},
		{"unaligned target", "BRANCH 0x11", []uint32{0x42, 0x11}},
		{"ends of cells", "DUP NEXT DUP .align .align DUP EXIT EXECUTE NEXT", []uint32{1, 1, 0x4A01, 0x46, 0}},
		{"data", "DUP a-b: .cell a-b, a-b+4 a-b-4 -1\n.space 2 .string \"a; b\"", []uint32{1, 0x14, 0x18, 0x10, 0xFFFFFFFF, 0, 0, 0x62203B61, 0}},
		{"colon in a name", "a:b: DUP a: .cell a a:b", []uint32{1, 0x14, 0x10}},
		{"label as literal", ".origin 16 (LITERAL) a a:", []uint32{0x1453}},
	}
	for _, test := range tests {
		got, err := isa.Assemble(test.source, 0x10)
		if err != nil || !slices.Equal(got, test.want) {
			t.Errorf("%s: got %X, %v; want %X", test.name, got, err, test.want)
		}
	}
}

func TestAssembleErrors(t *testing.T) {
	for source, want := range map[string]string{
		"DUP\nFROB":              `line 2: unknown instruction "FROB"`,
		"\n\nCALL nowhere":       `line 3: "nowhere" is neither a number nor a label`,
		"a:\na:":                 `line 2: label "a" is already defined on line 1`,
		"12:":                    `line 1: "12" cannot be the name of a label`,
		"BRANCH\na:":             "line 1: BRANCH needs an operand on the same line",
		".cell":                  "line 1: .cell needs an operand on the same line",
		"4294967296":             "line 1: 4294967296 does not fit in a 32-bit cell",
		".cell -2147483649":      "line 1: -2147483649 does not fit in a 32-bit cell",
		"(LITERAL)I 8388608":     "line 1: 8388608 does not fit in the 24 bits of an immediate operand",
		"CALLI 0x11":             "line 1: the immediate form cannot reach 0x11, which is not a multiple of 4",
		"1 a: 2\n\nCALLI a+1\n3": "line 3: the immediate form cannot reach 0x15, which is not a multiple of 4",
		"DUP.L":                  "line 1: DUP has no long form",
		".word 1":                `line 1: unknown directive ".word"`,
		".space a":               `line 1: .space needs a number, not "a"`,
		".space -1":              "line 1: the program is larger than the largest machine (268435456 cells)",
		".string \"open":         `line 1: badly quoted text "\"open"`,
		".string \"\xE9\"":       `line 1: quoted text is not UTF-8: save the file as UTF-8, or write bytes as \xNN`,
		".string bare":           `line 1: .string needs text in double quotes, not "bare"`,
		".origin 0x20":           "line 1: this source is written for origin 0x20, not 0x10",
		"a: .cell a+99999999999": `line 1: "a+99999999999" is neither a number nor a label`,
	} {
		if _, err := isa.Assemble(source, 0x10); err == nil || err.Error() != want {
			t.Errorf("%q: got %v, want %s", source, err, want)
		}
	}
}

// In this program each branch is in range only while the next one stays
// immediate, and the last is out of range: every pass widens one more.
func TestAssembleChainOfWideningBranches(t *testing.T) {
	const branches = 16384
	var source strings.Builder
	for i := range branches {
		fmt.Fprintf(&source, "DUP DUP BRANCH to%d .space 25 to%d: .cell %[2]d\n.space 75\n", i, i-1)
	}
	fmt.Fprintf(&source, ".space 200 to%d: .cell %[1]d", branches-1)
	cells, err := isa.Assemble(source.String(), 0)
	if err != nil {
		t.Fatal(err)
	}
	at := 0
	for i := range uint32(branches) {
		if cells[at] != 0x420101 || cells[cells[at+1]/4] != i {
			t.Fatalf("branch %d is %08X", i, cells[at:at+2])
		}
		at += 103
	}
}

func TestAssembleTakesAFewBytesForEachByte(t *testing.T) {
	const size = 1 << 18
	fill := func(text string) string { return strings.Repeat(text, size/len(text)) }
	var labels strings.Builder
	for i := 0; labels.Len() < size; i++ {
		fmt.Fprintf(&labels, "z%x: ", i)
	}
	for _, source := range []string{
		fill("dup\n"), fill("+ "), fill("5 "), fill("\n"), fill(".ALIGN "), "a: " + fill("call a "), labels.String(),
		"a: .cell " + fill("a "), "a: .cell " + fill("a+4 "), `.string "` + fill("x") + `"`, "; " + fill("a: "), fill("x") + ":",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := isa.Assemble(source, 0x10)
		runtime.ReadMemStats(&after)
		if each := float64(after.TotalAlloc-before.TotalAlloc) / size; err != nil || each > 4 {
			t.Errorf("%.20q: %.1f bytes for each byte, error %v", source, each, err)
		}
	}
}

func BenchmarkAssemble(b *testing.B) {
	var source strings.Builder
	for i := range 65536 / 4 {
		fmt.Fprintf(&source, "a%d: DUP %d + ?BRANCH a%d\n", i, i, i*7919%16384)
	}
	for b.Loop() {
		if _, err := isa.Assemble(source.String(), 0x10); err != nil {
			b.Fatal(err)
		}
	}
}
