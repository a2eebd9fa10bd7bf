package masm

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/internal/native/disasm"
)

// A text is the listing that a sample should have. It is written from the
// operands alone, and uses none of the encoders' tables.
type text struct {
	lines          []string
	origin, target int
	outside        bool // whether the target is in another piece
}

func (t *text) add(format string, args ...any) {
	t.lines = append(t.lines, fmt.Sprintf(format, args...))
}

func (t text) of(arch string, s sample) []string {
	if arch == "amd64" {
		amd64Text{&t}.write(s)
	} else {
		arm64Text{&t}.write(s)
	}
	return t.lines
}

func listing(t *testing.T, arch string, code []byte, origin int) (texts []string) {
	lines, err := disasm.Lines(arch, code, origin)
	if err != nil {
		t.Fatal(err)
	}
	for _, l := range lines {
		texts = append(texts, l.Text)
	}
	return texts
}

func (r reporter) compare(arch string, s sample, code []byte, t text) {
	if got, want := listing(r.T, arch, code, t.origin), t.of(arch, s); !slices.Equal(got, want) {
		r.fault(s, "at %#x\n got %s\nwant %s", t.origin, strings.Join(got, "; "), strings.Join(want, "; "))
	}
}

func TestEveryEncodingDisassembles(t *testing.T) {
	t.Parallel()
	eachTarget(t, func(t *testing.T, arch string, a Assembler) {
		const origin = 0x1000
		r := newReporter(t)
		unchecked := map[string]bool{}
		for m := range reflect.TypeFor[Assembler]().Methods() {
			unchecked[m.Name] = true
		}
		check := func(s sample) {
			delete(unchecked, s.method)
			a.Reset(origin)
			l := a.NewLabel()
			a.Bind(l)
			s.emit(a, l)
			r.compare(arch, s, a.Finish(), text{origin: origin, target: origin})
		}
		eachSample(a, check)
		for _, d := range allRegisters(a) {
			for _, method := range []string{"LabelAddress", "LeafReturnAddress", "Jump", "Call", "Return", "CallLeaf", "ReturnLeaf"} {
				check(sample{method: method, d: d})
			}
		}
		delete(unchecked, "Wide")         // which TestWideOperationsRun runs
		delete(unchecked, "RestoreCalls") // which is the first part of Leave
		for method := range unchecked {
			if !slices.Contains(strings.Fields("Reset Offset NewLabel LabelAt Bind Finish Align Registers Temp"), method) {
				t.Errorf("%s has no samples", method)
			}
		}
	})
}

func TestAlign(t *testing.T) {
	eachTarget(t, func(t *testing.T, arch string, a Assembler) {
		step := map[string]int{"amd64": 1, "arm64": 4}[arch]
		for size := 1; size <= 64; size *= 2 {
			for origin := 0; origin <= 2*size; origin += step {
				a.Reset(origin)
				a.Align(size)
				code := a.Finish()
				if end := (origin + size - 1) / size * size; a.Offset() != end || origin+len(code) != end {
					t.Errorf("Align(%d) at %d: offset %d after %d bytes, want %d", size, origin, a.Offset(), len(code), end)
				}
				for _, line := range listing(t, arch, code, origin) {
					if !strings.HasPrefix(line, "nop") {
						t.Errorf("Align(%d) at %d pads with %s", size, origin, line)
					}
				}
			}
		}
	})
}

func TestRegistersAreFree(t *testing.T) {
	reserved := map[string][]Reg{"amd64": {4}, "arm64": {16, 17, 18, 28, 29, 30, 31}}
	eachTarget(t, func(t *testing.T, arch string, a Assembler) {
		taken := slices.Clone(reserved[arch])
		for _, r := range allRegisters(a) {
			if slices.Contains(taken, r) {
				t.Errorf("register %d is reserved, or is listed twice", r)
			}
			taken = append(taken, r)
		}
	})
	if a := New("s390x"); a != nil {
		t.Errorf("New(s390x) = %T, want nil", a)
	}
}
