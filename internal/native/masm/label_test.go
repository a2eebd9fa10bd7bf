package masm

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// branches returns a sample of every operation that can go to another piece.
func branches(a Assembler) []sample {
	x, y := a.Registers()[1], a.Registers()[2]
	samples := []sample{
		{method: "Jump"}, {method: "Call"}, {method: "CallLeaf"},
		{method: "BranchByte", m: x.At(1)},
		{method: "BranchMem", c: LO, w: U32, a: y, m: x.At(4)},
	}
	eachWithTwoOperands(x, y.Arg(), func(s sample) {
		if s.method != "Move" {
			samples = append(samples, s)
		}
	})
	return samples
}

// pad appends filler, which is never decoded.
func pad(a Assembler, size int) {
	switch a := a.(type) {
	case *amd64:
		a.code = append(a.code, make([]byte, size)...)
	case *arm64:
		a.code = append(a.code, make([]byte, size)...)
	}
}

func TestLabelsInOnePiece(t *testing.T) {
	eachTarget(t, func(t *testing.T, arch string, a Assembler) {
		r := newReporter(t)
		x := a.Registers()[1]
		for _, s := range append(branches(a), sample{method: "LabelAddress", d: x}, sample{method: "ResetCalls", m: x.At(0)}) {
			for _, gap := range []int{0, 4, 124, 128, 1 << 15, 1<<20 - 32} {
				for _, origin := range []int{0, 1 << 26} {
					a.Reset(origin)
					start, end := a.NewLabel(), a.NewLabel()
					a.Bind(start)
					s.emit(a, end)
					size := a.Offset() - origin
					pad(a, gap)
					a.Bind(end)
					s.emit(a, start)
					code, second := a.Finish(), size+gap
					r.compare(arch, s, code[:size], text{origin: origin, target: origin + second})
					r.compare(arch, s, code[second:], text{origin: origin + second, target: origin})
				}
			}
		}
	})
}

func TestLabelsInOtherPieces(t *testing.T) {
	eachTarget(t, func(t *testing.T, arch string, a Assembler) {
		const origin = 1 << 27
		r := newReporter(t)
		for _, s := range branches(a) {
			for _, distance := range []int{-4, 64, -1 << 20, 1 << 20, -1 << 21, 1 << 21, 32 - 1<<27, 1<<27 - 4} {
				a.Reset(origin)
				s.emit(a, a.LabelAt(origin+distance))
				r.compare(arch, s, a.Finish(), text{origin: origin, target: origin + distance, outside: true})
			}
		}
	})
}

func panicOf(f func()) (message string) {
	defer func() {
		if p := recover(); p != nil {
			message = fmt.Sprint(p)
		}
	}()
	f()
	return ""
}

func TestUnboundLabelIsRefused(t *testing.T) {
	eachTarget(t, func(t *testing.T, _ string, a Assembler) {
		a.Jump(a.NewLabel())
		if message := panicOf(func() { a.Finish() }); !strings.Contains(message, "never bound") {
			t.Errorf("panic %q, want one about the label", message)
		}
		a.Reset(0)
		if code := a.Finish(); len(code) != 0 {
			t.Errorf("% x is left after Reset", code)
		}
	})
}

func TestReachOnARM64(t *testing.T) {
	const origin = 1 << 28
	a, r := New("arm64"), newReporter(t)
	for method, reach := range map[string]int{"Jump": 1 << 27, "CallLeaf": 1 << 27, "LabelAddress": 1 << 20} {
		for distance, fits := range map[int]bool{-reach - 4: false, -reach: true, reach - 4: true, reach: false} {
			s := sample{method: method}
			a.Reset(origin)
			s.emit(a, a.LabelAt(origin+distance))
			message := panicOf(func() { r.compare("arm64", s, a.Finish(), text{origin: origin, target: origin + distance}) })
			if want := either(fits, "", "masm: a label is out of reach"); message != want {
				t.Errorf("%s over %d bytes: panic %q, want %q", method, distance, message, want)
			}
		}
	}
}

func TestPatchableOperationsHaveOneLength(t *testing.T) {
	eachTarget(t, func(t *testing.T, arch string, a Assembler) {
		const origin = 1 << 24
		length := func(s sample, target int) int {
			a.Reset(origin)
			s.emit(a, a.LabelAt(target))
			return len(a.Finish())
		}
		for i, d := range allRegisters(a) {
			want := length(sample{method: "Move", d: d, b: Imm(0)}, 0)
			for k := int32(-65535); k <= 65535; k += either[int32](i == 0, 1, 257) {
				if got := length(sample{method: "Move", d: d, b: Imm(k)}, 0); got != want {
					t.Fatalf("Move of %d to register %d takes %d bytes, but of 0 takes %d", k, d, got, want)
				}
			}
		}
		for method, want := range map[string]int{"Jump": either(arch == "amd64", 5, 4), "Call": either(arch == "amd64", 5, 12)} {
			for _, distance := range []int{0, 4, -4, 128, -128, 1 << 20, -origin, origin} {
				if got := length(sample{method: method}, origin+distance); got != want {
					t.Errorf("%s over %d bytes takes %d bytes, want %d", method, distance, got, want)
				}
			}
		}
	})
}

func TestFinishTwiceChangesNothing(t *testing.T) {
	eachTarget(t, func(t *testing.T, _ string, a Assembler) {
		a.Reset(64)
		a.Jump(a.LabelAt(0))
		if first, second := slices.Clone(a.Finish()), a.Finish(); !slices.Equal(first, second) {
			t.Errorf("% x became % x", first, second)
		}
	})
}
