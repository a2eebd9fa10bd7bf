package forth_test

import (
	"bytes"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/machine"
)

func TestCyclesOfCompiledCode(t *testing.T) {
	f := startDefault(t)
	f.expect("variable v  7 constant c  5 value n  : empty ;")
	cycles := func(name string) int {
		for range 4 {
			f.must(f.Push(1))
		}
		result, err := f.Execute(t.Context(), f.find(name))
		f.must(err)
		f.eval("")
		return int(result.Cycles)
	}
	overhead := cycles("empty")
	for body, want := range map[string]int{
		"1 +":                  1,
		"cell + swap - 0 =":    3,
		"c cells 2 + +":        2, // one literal
		"v @ n":                4,
		"2dup 2drop":           0,
		"2* dup dup * *":       6, // five instructions and a NEXT
		"0 over + 100 * abs":   6, // the immediate forms make every fetch
		"if 1+ else 1- then":   2, // the jump to EXIT is an EXIT
		"100 0 do i + loop":    4 + 100*3,
		"v 2@":                 4,
		"dup 0< if 1+ then 1-": 4,
	} {
		f.expect(": x " + body + " ;")
		if got := cycles("x") - overhead; got != want {
			t.Errorf("%s takes %d cycles, want %d", body, got, want)
		}
	}
}

// The interpreter runs each word by itself, so it is the oracle for compiled code.
func (f fixture) expectCompiledAsInterpreted(inputs, code string) {
	f.t.Helper()
	f.expect(fmt.Sprintf("marker m : x %s ; %s x m", code, inputs), f.eval(inputs+" "+code)...)
}

func TestEveryPeephole(t *testing.T) {
	source, err := os.ReadFile("source/peephole.fs")
	if err != nil {
		t.Fatal(err)
	}
	rules := regexp.MustCompile(`(?m)(?:^|  )rule (\S+ \S+)`).FindAllSubmatch(source, -1)
	if len(rules) < 50 {
		t.Fatalf("found only %d rules", len(rules))
	}
	f := start(t, machine.Config{}, engines.Reference().New)
	for _, rule := range rules {
		if pair := string(rule[1]); !strings.Contains(pair, ">r") && pair != "@ execute" {
			for _, inputs := range []string{"9 -7 5", "3 5 -7", "1 0 0", "4 2 $80000000"} {
				f.expectCompiledAsInterpreted(inputs, pair)
			}
		}
	}
}

func TestRandomStraightCode(t *testing.T) {
	words := strings.Fields(`dup drop swap over rot -rot tuck nip 2dup 2drop 2swap 2over + - * and or xor
		lshift rshift min max = <> < > u< u> 1+ 1- cell+ cells 2* 2/ negate invert abs 0= 0< within aligned
		0 1 -1 2 4 -4 127 128 -128 -129 32767 32768 -32769 8388607 8388608 -8388609 $80000000`)
	random := rand.New(rand.NewPCG(3, 4))
	f := start(t, machine.Config{}, engines.Reference().New)
	for range 200 {
		var inputs, code string
		for range 1 + random.IntN(80) {
			inputs += fmt.Sprintf(" %d %d", int32(random.Uint32()), random.IntN(40))
			code += " " + words[random.IntN(len(words))]
		}
		f.expectCompiledAsInterpreted("1 2 3 4"+inputs, code)
	}
}

func TestMixedArithmetic(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	edges := []uint32{0, 1, 0xFFFF, 0x10000, 0x8000FFFF, 0x80000000, 0xFFFF0000, 0xFFFFFFFF}
	number := func() uint32 {
		if random.IntN(3) == 0 {
			return edges[random.IntN(len(edges))]
		}
		return random.Uint32() >> random.IntN(32)
	}
	f := startDefault(t)
	for range 2000 {
		a, b, c := number(), number(), max(number(), 1)
		high, low := bits.Mul32(a, b)
		product := int64(int32(a)) * int64(int32(b))
		f.expect(fmt.Sprintf("%d %d 2dup um* 2swap m*", a, b), int32(low), int32(high), int32(product), int32(product>>32))
		for _, high := range []uint32{b % c, c - 1} {
			quotient, remainder := bits.Div32(high, a, c)
			f.expect(fmt.Sprintf("%d %d %d um/mod", a, high, c), int32(remainder), int32(quotient))
		}
	}
}

func TestFillAndMove(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	f := startDefault(t)
	pad := int(f.eval("pad")[0])
	want, got := make([]byte, 100), make([]byte, 100)
	for range 1000 {
		for i := range want {
			want[i] = byte(i)
		}
		f.must(f.Machine().Write(uint32(pad), want))
		from, to, size := random.IntN(30), random.IntN(30), random.IntN(60)
		code := fmt.Sprintf("%d %d %d move", pad+from, pad+to, size)
		copy(want[to:to+size], want[from:])
		if random.IntN(3) == 0 {
			code += fmt.Sprintf(" %d %d $1EE fill", pad+from, size)
			copy(want[from:], bytes.Repeat([]byte{0xEE}, size))
		}
		f.expect(code)
		if f.must(f.Machine().Read(uint32(pad), got)); !bytes.Equal(got, want) {
			t.Fatalf("%s (pad is %d) gave\n%v, want\n%v", code, pad, got, want)
		}
	}
}
