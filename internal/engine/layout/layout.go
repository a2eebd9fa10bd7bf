// Package layout is how an engine describes its thread layout and its NEXT, for
// beetle explain. Every engine reads the description from what it would run.
package layout

import (
	"fmt"
	"reflect"
	"runtime"
	"strings"

	"github.com/beetlelab/beetle/internal/symbolic"
)

// A Word is the instruction cells of one definition, from its entry on.
type Word []symbolic.Cell

// A Describer is an engine's fast path that has not run anything yet.
type Describer interface {
	// Describe translates the words as running them would, and shows the result.
	Describe(words []Word) (Thread, error)
}

// A Thread is some words as one engine has laid them out.
type Thread struct {
	Holds string   // what it is made of
	Via   string   // what lies between a slot and its code, if anything does
	Next  []string // Go source or machine code
	Bytes int
	Slots []Slot
	// Whole says that each slot is a whole word, compiled.
	Whole bool
}

// A Key is a machine's EP and A just before an instruction.
type Key struct{ EP, A uint32 }

// Keys returns the key of each instruction in a cell.
func Keys(cell symbolic.Cell) (keys []Key) {
	key := Key{cell.Addr + 4, cell.Bits}
	for _, in := range cell.Instructions {
		keys, key.A = append(keys, key), uint32(int32(key.A)>>8)
		if in.Long() {
			key.EP += 4
		}
	}
	return keys
}

// A Slot is what one dispatch goes to.
type Slot struct {
	Keys     []Key  // of its instructions; none if only the engine needs it
	Name     string // the engine's name for it
	Where    string // the value of the instruction pointer
	Bytes    int
	Contents []string
	Via      string   // its entry in the thread's Via
	Code     string   // where its code is; empty if the slot is the code
	Body     []string // that code
	Loads    []string // what NEXT reads to get there
}

// Hex shows bytes in the order in which they lie.
func Hex(bytes []byte) string { return fmt.Sprintf("% X", bytes) }

// Offset names a position in a thread.
func Offset(pos uint32) string { return fmt.Sprintf("thread+%d", pos) }

// FuncName returns the linker's name for the code of a function value, without its package.
func FuncName(f any) string {
	name := runtime.FuncForPC(reflect.ValueOf(f).Pointer()).Name()
	_, name, _ = strings.Cut(name[strings.LastIndexByte(name, '/')+1:], ".")
	return name
}

// Source is formatted Go that an engine has embedded.
type Source string

// Block returns the case or the function whose first line starts with prefix.
func (s Source) Block(prefix string) (lines []string) {
	indent := -1
	for line := range strings.Lines(string(s)) {
		text := strings.TrimLeft(line, "\t")
		depth := len(line) - len(text)
		if indent < 0 {
			if !strings.HasPrefix(text, prefix) {
				continue
			}
			indent = depth
		} else if depth <= indent && text != "\n" {
			if strings.HasPrefix(prefix, "func") {
				lines = append(lines, "}")
			}
			break
		}
		if text != "\n" && !strings.HasPrefix(text, "//") {
			lines = append(lines, strings.Repeat("  ", depth-indent)+strings.TrimSpace(text))
		}
	}
	return lines
}

// Func returns the function of that name.
func (s Source) Func(name string) []string { return s.Block("func " + name + "(") }

// Loop returns the head of the function run, which holds a switch, and then one case of it.
func (s Source) Loop(oneCase []string) (lines []string) {
	_, head, _ := strings.Cut(string(s), "\nfunc run")
	head, _, _ = strings.Cut(head, "\tcase ")
	var indent string
	for _, line := range strings.Split("func run"+head, "\n") {
		if line = strings.ReplaceAll(line, "\t", "  "); strings.TrimSpace(line) != "" {
			lines, indent = append(lines, line), line[:len(line)-len(strings.TrimLeft(line, " "))]
		}
	}
	for _, line := range oneCase {
		lines = append(lines, indent+line)
	}
	return append(lines, indent+"...")
}
