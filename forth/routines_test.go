package forth_test

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/machine"
)

const withoutRoutines = "also internals false use-routines previous "

// Each word must do the same through its routine as through its definition in Forth.
func TestRoutinesAgreeWithForth(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	edge := func() int32 {
		edges := []int32{0, 1, -1, 2, -2, 3, 65535, 65536, math.MaxInt32, math.MinInt32, int32(random.Uint32()), random.Int32N(100)}
		return edges[random.IntN(len(edges))]
	}
	pick := func(words string) string { all := strings.Fields(words); return all[random.IntN(len(all))] }
	place := func() string { return fmt.Sprintf("text %d +", random.IntN(100)) }
	steps := []func() string{
		func() string { return fmt.Sprint(edge(), edge(), " ", pick("um* m*")) },
		func() string {
			return fmt.Sprint(edge(), edge(), edge(), " ' ", pick("um/mod sm/rem fm/mod */mod */"), " attempt")
		},
		func() string {
			return fmt.Sprint(place(), " ", place(), " ", random.IntN(90), " ", pick("move cmove cmove>"))
		},
		func() string { return fmt.Sprint(place(), " ", random.IntN(300), random.IntN(3), " fill") },
		func() string { return fmt.Sprint(random.IntN(3), " ", place(), " c!") },
		func() string {
			return fmt.Sprint(place(), " ", random.IntN(20), " ", place(), " ", random.IntN(6), " ", pick("compare search"))
		},
	}
	const setup = "create text 400 allot  : attempt  catch ?dup if nip nip nip then ;"
	kind, err := engines.Lookup("native-eager") // which has its own code for some
	if err != nil {
		kind = engines.Default()
	}
	for _, kind := range []engines.Kind{engines.Reference(), kind} {
		compareWithForth(t, kind, setup, func() string { return steps[random.IntN(len(steps))]() })
	}
}

func compareWithForth(t *testing.T, kind engines.Kind, setup string, step func() string) {
	hosted, alone := start(t, machine.Config{}, kind.New), startDefault(t)
	hosted.expect(setup)
	alone.expect(withoutRoutines + setup)
	for range 300 {
		var code strings.Builder
		for range 8 {
			code.WriteString(step() + " ")
		}
		code.WriteString("text 400 type")
		if got, want := hosted.eval(code.String()), alone.eval(code.String()); !slices.Equal(got, want) ||
			!bytes.Equal(hosted.output.Bytes(), alone.output.Bytes()) {
			t.Fatalf("%s\nleft %d, and in Forth %d; or else the text differs", &code, got, want)
		}
	}
}

func TestAllocateAlignsForFloats(t *testing.T) {
	for _, memory := range []uint32{256 << 10, 256<<10 + 4, 1<<20 + 68} {
		start(t, machine.Config{Memory: memory}, engines.Default().New).
			expect(": x 0 40 0 do i allocate throw i 3 * resize throw or loop 7 and ; x  create a create b  a b or 7 and", 0, 0)
	}
}

func TestFreedBlocksComeBack(t *testing.T) {
	f := start(t, machine.Config{Memory: 1 << 20}, engines.Default().New)
	f.expect(`: fill-heap  0 begin 24 allocate 0= while tuck ! repeat drop ;
		: empty-heap  begin ?dup while dup @ swap free throw repeat ;  unused 8000 - constant most`)
	f.expect("fill-heap empty-heap  most allocate throw free", 0)
	f.expect("fill-heap empty-heap  most allot  most negate allot  24 allocate throw  dup free swap free", 0, -60)
}

func TestRoutinesCheckAddresses(t *testing.T) {
	f := startDefault(t)
	for _, code := range []string{
		"pad -1 0 fill", "-8 pad 4 move", "pad -8 4 move", "pad pad 1+ -1 cmove", "pad 1+ pad -1 cmove>",
		"-8 4 pad 4 compare", "pad $7FFFFFF pad 1 search", "-8 4 type",
	} {
		err := f.Evaluate(t.Context(), "test", code)
		if e, ok := errors.AsType[*forth.Error](err); !ok || e.Code != -9 {
			t.Errorf("%s: got %v", code, err)
		}
	}
}

func TestRoutinesCostCyclesAndNoticeCode(t *testing.T) {
	const source = `1 constant one  2 constant two  ' one value it  create block 160000 allot
		: hot  0 40 0 do  i 20 = if  ['] two it 8 move  then  it execute +  block 160000 i fill  loop ;`
	var want uint64
	onEveryEngine(t, machine.Config{}, func(f fixture) {
		f.expect(source)
		result, err := f.Execute(f.t.Context(), f.find("hot"))
		f.must(err)
		if f.expect("", 60); want == 0 {
			want = result.Cycles
		}
		if result.Cycles != want || want < 400_000 || want > 402_000 {
			f.t.Errorf("%d cycles, and %d on the first engine", result.Cycles, want)
		}
	})
}

func TestLibrariesKeepEveryNumber(t *testing.T) {
	f := startDefault(t)
	move := routines.Named("move")
	f.expect(fmt.Sprintf("%d ' lib catch nip", int32(move)), -257)
	for _, n := range []uint32{13, move} {
		f.Machine().SetLibrary(n, func(_ context.Context, m *machine.Machine) error { return m.Push(42) })
		f.expect(fmt.Sprintf(`%d lib  s" a" pad swap move pad c@`, int32(n)), 42, 'a')
	}
}

func TestReplacedStandardRoutinesAreStillUsed(t *testing.T) {
	t.Chdir(t.TempDir())
	f := startDefault(t)
	var emitted []byte
	f.Machine().SetLibrary(2, func(_ context.Context, m *machine.Machine) error {
		x, err := m.Pop()
		emitted = append(emitted, byte(x))
		return err
	})
	f.Machine().SetLibrary(3, nil)
	f.Machine().SetLibrary(7, nil)
	f.expect(`." ab" 'c' emit  pad 9 ' accept catch nip nip  s" x" s" f" w/o create-file throw ' write-line catch nip nip nip`, -257, -257)
	if string(emitted) != "abc" || f.output.Len() > 0 {
		t.Errorf("the library was given %q, and the output is %q", emitted, f.output)
	}
}

func TestStandardFilesShareTheConsole(t *testing.T) {
	long := strings.Repeat("x", 700)
	for _, prefix := range []string{"", withoutRoutines} {
		input := strings.NewReader("one\r\nabcdef\n" + long + "\n" + long + "\r\nlast")
		f := start(t, machine.Config{Input: input}, engines.Default().New)
		f.expect(prefix+`pad 9 stdin read-line  pad 2 stdin read-file  key  pad 2 accept  ." <" pad 2 stdout write-line ." >"
			pad 1000 stdin read-line  pad 1000 accept  pad 9 stdin read-line  pad 9 stdin read-line  stdin close-file`,
			3, -1, 0, 2, 0, 'c', 2, 0, 700, -1, 0, 700, 4, -1, 0, 0, 0, 0, 0)
		if got := f.output.String(); got != "<de\n>" {
			t.Errorf("printed %q", got)
		}
	}
}

func TestWrittenLinesReachTheFile(t *testing.T) {
	t.Chdir(t.TempDir())
	f := startDefault(t)
	f.expect(`s" f" w/o create-file throw value f  : x 9000 0 do s" line" f write-line throw loop ; x  f file-position`, 45000, 0, 0)
	if got, err := os.ReadFile("f"); err != nil || string(got) != strings.Repeat("line\n", 9000) {
		t.Errorf("before it is closed, the file has %d bytes (%v)", len(got), err)
	}
	if _, err := os.Stat("/dev/full"); err == nil {
		f.expect(`s" /dev/full" w/o open-file throw to f  s" x" f write-line drop  f close-file`, -62)
	}
}

func TestBufferedOutputKeepsItsOrder(t *testing.T) {
	want := strings.Repeat(strings.Repeat("x", 1500)+"text\n", 3)
	for _, kind := range engines.All() {
		var output strings.Builder
		buffered := bufio.NewWriter(&output)
		system, err := forth.New(machine.Config{Output: buffered}, kind.New)
		if err == nil {
			err = system.Evaluate(t.Context(), "test", `: x 3 0 do 1500 0 do 'x' emit loop ." text" cr loop ; x`)
		}
		if err = errors.Join(err, buffered.Flush(), system.Close()); err != nil || output.String() != want {
			t.Errorf("%s printed %q, %v", kind.Name, &output, err)
		}
	}
}
