package bench

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// peerMark brackets the output of the measured calls. The driver spells it with
// EMIT, so a system that echoes its source does not print it by accident.
const peerMark = "\x02beetle\x02"

// peerDriver is standard Forth that loads a program, calls main or the code, and prints the
// number of calls, the cell size and a checksum of the stacks that they left.
// All of it is compiled before the program can redefine a word.
const peerDriver = `decimal
variable beetle-sum  0 beetle-sum !
variable beetle-calls  0 beetle-calls !
variable beetle-main
variable beetle-started  0 beetle-started !
: beetle-mark  2 emit ." beetle" 2 emit ;
: beetle-start  beetle-mark  -1 beetle-started ! ;
: beetle-fold  depth beetle-sum @ + 31 *  begin depth 1 > while + 31 * repeat
   beetle-sum !  1 beetle-calls +! ;
: beetle-finish  beetle-mark decimal  beetle-calls @ .  1 cells .
   beetle-sum @ dup 65535 and .  16 rshift 65535 and .  cr bye ;
%s
: beetle-repeat  %s  beetle-main !  beetle-start
   begin beetle-calls @ %d < while beetle-main @ execute beetle-fold repeat  beetle-finish ;
: bye  beetle-started @ if beetle-fold beetle-finish else beetle-repeat then ;
%s
: beetle-go  %s ;
beetle-go
`

// driver returns a program that does the task's operation so many times.
func (t *peerTask) driver(paths []string, calls int) string {
	action := "beetle-load beetle-repeat"
	switch {
	case !t.onlyLoads:
	case calls == 0:
		action = "beetle-start beetle-finish"
	default:
		action = "beetle-start beetle-load bye"
	}
	operation := `c" main" find 0= abort" main is not defined"`
	var lines []string
	for _, code := range t.code {
		lines, operation = append(lines, strings.Split(code, "\n")...), "['] beetle-code"
	}
	return fmt.Sprintf(peerDriver, applying("beetle-code", "evaluate", lines), operation, calls, applying("beetle-load", "included", paths), action)
}

// applying defines a word that gives each of the texts in turn to another.
func applying(name, word string, texts []string) string {
	var data, body strings.Builder
	for i, text := range texts {
		fmt.Fprintf(&data, "create %s-%d\n%s", name, i, spell(text))
		fmt.Fprintf(&body, "%s-%d %d %s\n", name, i, len(text), word)
	}
	return fmt.Sprintf("%s: %s\n%s;", &data, name, &body)
}

// checksum is what beetle-fold makes of the right results. It depends only on
// the low 32 bits of each cell, so wrapping round is not a difference.
func (t *peerTask) checksum(calls int) (sum uint32) {
	for range calls {
		sum = (sum + uint32(len(t.want.stack))) * 31
		for _, x := range slices.Backward(t.want.stack) {
			sum = (sum + uint32(x)) * 31
		}
	}
	return sum
}

// check compares what the driver printed with the engines' outcome.
func (t *peerTask) check(printed []byte, calls int) error {
	_, rest, _ := bytes.Cut(printed, []byte(peerMark))
	output, summary, _ := bytes.Cut(rest, []byte(peerMark))
	var called, cell int
	var low, high uint32
	if _, err := fmt.Sscan(string(summary), &called, &cell, &low, &high); err != nil || called != calls {
		return errors.New("it did not finish the program" + excerpt(printed))
	}
	var difference string
	switch {
	case high<<16|low != t.checksum(calls):
		difference = "its result is not " + stackPicture(t.want.stack)
	case !t.readsClock && !repeats(output, t.want.output, calls):
		difference = "its output differs from the engines'"
	default:
		return nil
	}
	if cell != cellBytes {
		difference += fmt.Sprintf(" (its cells have %d bits and Beetle's have 32, which may be the cause)", 8*cell)
	}
	return errors.New(difference)
}

// repeats reports whether output is n copies of the text that want stands for.
func repeats(output []byte, want digest, n int) bool {
	if int64(len(output)) != want.size*int64(n) {
		return false
	}
	for part := range slices.Chunk(output, max(1, int(want.size))) {
		var got digest
		if _, _ = got.Write(part); got != want {
			return false
		}
	}
	return true
}

// excerpt quotes the start of what a peer printed, to follow a message.
func excerpt(printed []byte) string {
	text := strings.ReplaceAll(string(printed[:min(len(printed), 1000)]), peerMark, " ")
	if text = strings.Join(strings.Fields(text), " "); text == "" {
		return ""
	}
	return fmt.Sprintf(": %.200q", text)
}

// spell returns Forth that lays text in the dictionary. As a number, no
// character of it can be taken for code.
func spell(text string) string {
	var source strings.Builder
	for _, b := range []byte(text) {
		fmt.Fprintf(&source, "%d c,\n", b)
	}
	return source.String() + "align\n"
}
