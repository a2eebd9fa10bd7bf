package controlflow

import (
	"math"
	"slices"
	"strings"
)

const everything = math.MaxInt // as a scope

// interpreter is INTERP, of Figure 4.
func (n *network) interpreter() {
	for {
		text, more := n.read()
		if !more {
			n.result.Stack = contents(n, n.showData)
			return
		}
		if text == ":" {
			n.define()
			continue
		}
		in, ok := command(text)
		switch {
		case ok:
		case reserved(text):
			n.fail("this word belongs inside a definition")
		case n.find(text, everything) == nil:
			n.fail("undefined word")
		default:
			in = Instruction{kind: call, name: text, scope: len(n.result.Words)}
		}
		n.execute(in, nil)
		n.result.main = append(n.result.main, in)
	}
}

// define hands a new definition's channel to a compiler, and waits for it.
func (n *network) define() {
	name, more := n.read()
	if !more || reserved(name) {
		n.fail("a definition needs a name that is not a number or a word of the grammar")
	}
	send(n, n.create, name)
	c := compiler{network: n, name: n.current, nch: receive(n, n.defnChan), finished: make(chan struct{})}
	n.trace("INTERP", ": "+name, name+" =", false)
	n.processes.Go(c.compile)
	receive(n, c.finished)
	n.result.Words = append(n.result.Words, n.find(name, everything))
	if c.before != nil {
		n.recordChange(*c.before, contents(n, n.showData))
	}
}

// recordChange notes what immediate words did to the data stack, as if the interpreter had done it.
func (n *network) recordChange(before, after []int32) {
	same := 0
	for same < min(len(before), len(after)) && before[same] == after[same] {
		same++
	}
	n.result.main = append(n.result.main, slices.Repeat([]Instruction{{kind: dataCommand, name: "drop"}}, len(before)-same)...)
	for _, x := range after[same:] {
		n.result.main = append(n.result.main, Instruction{kind: number, number: x})
	}
}

// A compiler is COMPILE, of Figure 7, for one definition.
type compiler struct {
	*network
	name     token
	nch      chan Instruction
	finished chan struct{}
	before   *[]int32 // the data stack before the first immediate word
}

func (c *compiler) compile() {
	scope := len(c.result.Words)
	for {
		text, more := c.read()
		in, isCommand := command(text)
		_, isControl := controlWords[text]
		switch {
		case !more:
			c.current = c.name
			c.fail("the source ends inside this definition")
		case isCommand:
			c.emit(text, in)
		case text == ";", text == endImmediate:
			c.finish(text == endImmediate)
			return
		case text == "postpone":
			c.postpone(scope)
		case text == "recurse":
			c.emit(text, Instruction{kind: call, name: c.name.text, scope: scope + 1})
		case text == "exit":
			c.emit(text, Instruction{kind: ret})
		case isControl:
			c.execute(Instruction{kind: control, name: text}, c.nch)
		default:
			c.compileWord(text, scope)
		}
	}
}

func (c *compiler) emit(source string, in Instruction) {
	send(c.network, c.nch, in)
	c.trace("COMPILE", source, in.String(), in.kind <= cfsCommand)
}

func (c *compiler) compileWord(name string, scope int) {
	in := Instruction{kind: call, name: name, scope: scope}
	switch word := c.find(name, scope); {
	case reserved(name):
		c.fail("this word cannot be used inside a definition")
	case word == nil:
		c.fail("undefined word")
	case word.Immediate:
		if c.before == nil {
			c.before = new(contents(c.network, c.showData))
		}
		c.trace("COMPILE", name, "", false)
		c.execute(in, c.nch)
	default:
		c.emit(name, in)
	}
}

func (c *compiler) postpone(scope int) {
	name, _ := c.read()
	in := Instruction{kind: control, name: name}
	if _, ok := controlWords[name]; !ok {
		if word := c.find(name, scope); word == nil || !word.Immediate {
			c.fail("POSTPONE needs a control word or an immediate word")
		}
		in.kind, in.scope = postponed, scope
	}
	c.emit("postpone "+name, in)
}

func (c *compiler) finish(immediate bool) {
	if open := contents(c.network, c.showCFS); len(open) > 0 {
		top := open[len(open)-1]
		c.fail("the %s of %v is not resolved", top.itemType, top.by)
	}
	end := Instruction{kind: done}
	if immediate {
		end.kind = doneImmediate
	}
	send(c.network, c.nch, end)
	close(c.finished)
}

// A Row is a line of a table like the paper's Figures 13 and 14.
type Row struct {
	Process, Word string
	Stack         string // the control-flow stack afterwards, with its top last
	Output        string

	joinable bool
}

// trace adds a row. A run of stack commands shares one.
func (n *network) trace(process, word, output string, joinable bool) {
	if !n.options.Trace {
		return
	}
	var items []string
	for _, item := range contents(n, n.showCFS) {
		items = append(items, item.String())
	}
	row, rows := Row{process, strings.ToUpper(word), strings.Join(items, " "), output, joinable}, n.result.Trace
	if last := len(rows) - 1; joinable && rows[last].joinable && rows[last].Process == process && len(rows[last].Word) < 24 {
		row.Word, row.Output = rows[last].Word+" "+row.Word, strings.TrimSpace(rows[last].Output+" "+output)
		rows = rows[:last]
	}
	n.result.Trace = append(rows, row)
}
