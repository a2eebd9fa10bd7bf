package bootstrap

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// The format of headers and bodies, as in dictionary.fs and defining.fs.
const (
	flagsField      = 16
	takesField      = 17
	immediateFlag   = 1
	compileOnlyFlag = 2
	forthWordlist   = 1
	bodyOffset      = 12
)

// A word is a definition in the kernel.
type word struct {
	header, xt uint32
	compiler   string   // the Forth word that will compile it
	value      uint32   // of a constant or a created word; a primitive's opcode
	tokens     []string // of a colon definition, for compiling it in line
}

// A crossCompiler translates the subset of Forth in which the kernel is
// written. Words are in lower case, and a comment ends on its own line.
type crossCompiler struct {
	target
	words     map[string]*word
	all       []*word
	tokens    []string // what is left of the line
	stack     []uint32 // numbers between definitions, addresses of jumps within one
	compiling bool
	err       error
}

func newCrossCompiler() *crossCompiler {
	c := &crossCompiler{words: map[string]*word{}}
	c.allot(machine.Origin)
	c.long(isa.Branch, 0) // start.fs supplies the operand
	return c
}

func (c *crossCompiler) line(text string) error {
	c.translate(strings.Fields(text))
	return c.err
}

func (c *crossCompiler) translate(tokens []string) {
	outer := c.tokens
	for c.tokens = tokens; len(c.tokens) > 0 && c.err == nil; {
		switch token := c.next(); {
		case token == `\`:
			c.tokens = nil
		case token == "(":
			for c.err == nil && !strings.HasSuffix(c.next(), ")") {
				continue
			}
		case c.compiling:
			c.compile(token)
		default:
			c.interpret(token)
		}
	}
	c.tokens = outer
}

func (c *crossCompiler) fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

func (c *crossCompiler) next() string {
	if len(c.tokens) == 0 {
		c.fail(errors.New("the line ends too soon"))
		return "?"
	}
	token := c.tokens[0]
	c.tokens = c.tokens[1:]
	if c.compiling {
		c.last().tokens = append(c.last().tokens, token)
	}
	return token
}

func (c *crossCompiler) push(x ...uint32) { c.stack = append(c.stack, x...) }

func (c *crossCompiler) pop() uint32 {
	if len(c.stack) == 0 {
		c.fail(errors.New("stack underflow"))
		return 0
	}
	x := c.stack[len(c.stack)-1]
	c.stack = c.stack[:len(c.stack)-1]
	return x
}

func (c *crossCompiler) last() *word { return c.all[len(c.all)-1] }

func (c *crossCompiler) number(token string) uint32 {
	n, err := strconv.ParseInt(strings.Replace(token, "$", "0x", 1), 0, 64)
	if err != nil {
		c.fail(fmt.Errorf("%s: undefined word", token))
	}
	return uint32(n)
}

func (c *crossCompiler) opcode(name string) isa.Opcode {
	op, ok := isa.Lookup(name)
	if !ok {
		c.fail(fmt.Errorf("%s: no such instruction", name))
	}
	return op
}

// define lays down a header, leaving the hash chains for the kernel to make.
func (c *crossCompiler) define(name, compiler string, value uint32) {
	c.align()
	w := &word{header: c.label(), compiler: compiler, value: value}
	c.comma(0)
	if len(c.all) == 0 {
		c.comma(0)
	} else {
		c.comma(c.last().header)
	}
	c.comma(0)
	c.comma(forthWordlist)
	c.memory = append(append(c.memory, 0, 0, byte(len(name))), name...)
	c.align()
	c.comma(0)
	w.xt = c.here()
	c.store(w.header+8, w.xt)
	c.words[name], c.all = w, append(c.all, w)
}

func (c *crossCompiler) definePusher(compiler string, value uint32) {
	c.define(c.next(), compiler, value)
	c.long(isa.Literal, value)
	c.op(isa.Exit)
}

func (c *crossCompiler) create() {
	c.definePusher("created,", 0)
	c.comma(0)
	w := c.last()
	w.value = w.xt + bodyOffset
	c.store(w.xt+4, w.value)
}

func (c *crossCompiler) primitives(flags byte) {
	for len(c.tokens) > 0 {
		name := c.next()
		op := c.opcode(name)
		c.define(name, "primitive,", uint32(op))
		c.op(op)
		c.op(isa.Exit)
		info, _ := op.Info()
		c.memory[c.last().header+flagsField] = flags
		c.memory[c.last().header+takesField] = byte(info.In)
	}
}

func (c *crossCompiler) interpret(token string) {
	switch token {
	case ":":
		c.define(c.next(), "call,", 0)
		c.compiling = true
	case "constant":
		c.definePusher("constant,", c.pop())
	case "create":
		c.create()
	case "variable":
		c.create()
		c.comma(0)
	case "primitives":
		c.primitives(0)
	case "compile-only-primitives":
		c.primitives(compileOnlyFlag)
	case "opcode":
		c.push(uint32(c.opcode(c.next())))
	case "mnemonics,":
		for op := range isa.Opcode(isa.Count) {
			c.memory = append(append(c.memory, byte(len(op.String()))), op.String()...)
		}
	case "immediate":
		c.memory[c.last().header+flagsField] |= immediateFlag
	case "compile-only":
		c.memory[c.last().header+flagsField] |= compileOnlyFlag
	case "takes":
		c.memory[c.last().header+takesField] = byte(c.pop())
	case "inline":
		c.last().compiler = "inline,"
	case ",":
		c.comma(c.pop())
	case "allot":
		c.allot(c.pop())
	case "+":
		c.push(c.pop() + c.pop())
	case "cells":
		c.push(c.pop() * 4)
	default:
		if w, ok := c.words[token]; ok && w.isLiteral() {
			c.push(w.value)
		} else {
			c.push(c.number(token))
		}
	}
}

func (w *word) isLiteral() bool { return w.compiler == "constant," || w.compiler == "created," }

// phrases are the control words that are made of others.
var phrases = map[string]string{
	"else":   "ahead cs-swap then",
	"while":  "if cs-swap",
	"repeat": "again then",
	"?do":    "over over = if drop drop else (do) begin",
	"loop":   "(loop) then",
}

func (c *crossCompiler) compile(token string) {
	switch token {
	case ";":
		c.op(isa.Exit)
		c.compiling = false
		c.last().tokens = c.last().tokens[:len(c.last().tokens)-1]
		if len(c.stack) > 0 {
			c.fail(errors.New("unbalanced control structure"))
		}
	case "ahead":
		c.push(c.long(isa.Branch, 0))
	case "if":
		c.push(c.long(isa.QBranch, 0))
	case "then":
		c.resolve(c.pop())
	case "begin":
		c.push(c.label())
	case "again":
		c.jump(isa.Branch, c.pop())
	case "(loop)":
		c.jump(isa.Loop, c.pop())
	case "cs-swap":
		c.push(c.pop(), c.pop())
	case "[char]":
		c.literal(uint32(c.next()[0]))
	case "[']":
		name := c.next()
		if w, ok := c.words[name]; ok {
			c.literal(w.xt)
		} else {
			c.fail(fmt.Errorf("%s: undefined word", name))
		}
	default:
		c.compileWord(token)
	}
}

func (c *crossCompiler) compileWord(token string) {
	switch w := c.words[token]; {
	case phrases[token] != "":
		c.expand(strings.Fields(phrases[token]))
	case w == nil:
		c.literal(c.number(token))
	case w.isLiteral():
		c.literal(w.value)
	case w.compiler == "primitive,":
		c.op(isa.Opcode(w.value))
	case w.compiler == "inline,":
		c.expand(w.tokens)
	default:
		c.jump(isa.Call, w.xt)
	}
}

// expand compiles tokens without adding them to the record of the definition.
func (c *crossCompiler) expand(tokens []string) {
	recorded := c.last().tokens
	c.translate(tokens)
	c.last().tokens = recorded
}

// finish fills in what could not be known until the end, and returns memory.
func (c *crossCompiler) finish() []byte {
	for _, w := range c.all {
		c.store(w.xt-4, c.words[w.compiler].xt)
	}
	c.store(c.words["latest"].value, c.last().header)
	c.store(c.words["dp"].value, c.here())
	return c.memory
}
