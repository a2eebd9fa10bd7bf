package controlflow

import (
	"fmt"
	"strconv"
	"strings"
)

// An Instruction is one of SAL, the paper's Simple Assembly Language.
type Instruction struct {
	kind   kind
	name   string // of a command or a word
	number int32  // a literal
	label  int
	scope  int // for a word: how many definitions it could see
}

type kind int

const (
	number kind = iota
	dataCommand
	cfsCommand
	call
	ret
	mark // a label
	jump
	ifZero
	control   // IF, THEN and the rest, as POSTPONE compiles them
	postponed // an immediate word, likewise
	// These two end a definition on its channel.
	done
	doneImmediate
)

// String is the instruction as the paper writes it.
func (in Instruction) String() string {
	switch in.kind {
	case number:
		return strconv.Itoa(int(in.number))
	case call:
		return "call " + in.name
	case ret:
		return "return"
	case mark:
		return fmt.Sprintf("L_%d:", in.label)
	case jump:
		return fmt.Sprintf("goto L_%d", in.label)
	case ifZero:
		return fmt.Sprintf("ifzero L_%d", in.label)
	}
	return in.name
}

// String is the word's SAL, on one line.
func (w *Word) String() string {
	var text strings.Builder
	text.WriteString(w.Name + " =")
	for _, in := range w.Code {
		text.WriteString(" " + in.String())
	}
	if w.Immediate {
		text.WriteString("  (immediate)")
	}
	return text.String()
}

// A controlWord supplies or resolves one item, and compiles one instruction with its label.
type controlWord struct {
	supplies bool
	item     itemType
	compiles kind
}

var controlWords = map[string]controlWord{
	"if":    {true, orig, ifZero},
	"ahead": {true, orig, jump},
	"begin": {true, dest, mark},
	"then":  {false, orig, mark},
	"again": {false, dest, jump},
	"until": {false, dest, ifZero},
}

// command returns the instruction for a DataCommand or a CFSCommand of Figure 1.
func command(text string) (Instruction, bool) {
	if _, ok := dataCommands[text]; ok {
		return Instruction{kind: dataCommand, name: text}, true
	}
	if text == "cs-pick" || text == "cs-roll" {
		return Instruction{kind: cfsCommand, name: text}, true
	}
	x, err := strconv.ParseInt(text, 10, 32)
	return Instruction{kind: number, number: int32(x)}, err == nil
}

// reserved reports whether the grammar gives text a meaning of its own.
func reserved(text string) bool {
	_, isCommand := command(text)
	_, isControl := controlWords[text]
	return isCommand || isControl || strings.Contains(" : ; ; immediate postpone recurse exit ", " "+text+" ")
}
