package minimal

import (
	_ "embed"
	"errors"
	"fmt"
	"maps"
	"strconv"
	"strings"
	"unicode"

	"github.com/beetlelab/beetle/models/internal/scan"
)

//go:embed derived.fs
var derivedSource string

// Sample is the program that the lab measures. Its main leaves one number.
//
//go:embed program.fs
var Sample string

// ClosingExample is the test that ends the paper: is 4 + 2 greater than 2?
const ClosingExample = "4 constant x  2 constant y  : test x y + y > ;  test"

// A Source is a program's text, with a name for messages.
type Source struct{ Name, Text string }

// A Program is compiled words, which have no addresses yet.
type Program struct {
	words []*word // the last is the entry
}

type word struct {
	name    string
	derived bool // it is in derived.fs
	cells   []cell
}

// A cell is one of: a primitive, a call, a jump's target, or data.
type cell struct {
	primitive string
	callee    *word
	target    *int // an index in the same word
	data      uint32
}

const maxCells = 1 << 20

type compiler struct {
	Program
	byName      map[string]*word
	helpers     map[string]*word // the derived words, whatever the program redefines
	entry       *word            // what is outside definitions
	current     *word            // nil between definitions
	open        []origOrDest
	size        int
	afterNumber bool // entry ends in one, which CONSTANT or ALLOT may take

	input *scan.Scanner
}

type origOrDest struct {
	orig  bool
	index *int
}

// Compile compiles derived.fs and then the sources. The program runs the words
// that stand outside definitions or, if there are none, main.
func Compile(sources ...Source) (*Program, error) {
	c := &compiler{byName: map[string]*word{}, entry: &word{name: "(start)"}}
	c.helpers = c.byName
	if err := c.source(Source{"derived.fs", derivedSource}); err != nil {
		return nil, err
	}
	for _, w := range c.words {
		w.derived = true
	}
	c.byName = maps.Clone(c.helpers)
	for _, source := range sources {
		if err := c.source(source); err != nil {
			return nil, err
		}
	}
	if len(c.entry.cells) == 0 {
		if c.byName["main"] == nil {
			return nil, errors.New("there is nothing to run: define main, or give words to run")
		}
		c.entry.cells = []cell{{callee: c.byName["main"]}}
	}
	c.entry.cells = append(c.entry.cells, cell{primitive: "exit"})
	return &Program{append(c.words, c.entry)}, nil
}

func (c *compiler) source(s Source) error {
	c.input = scan.New(s.Text)
	for name := c.input.Next(); name != ""; name = c.input.Next() {
		if err := c.word(name); err != nil {
			return fmt.Errorf("%s:%d: %s: %w", s.Name, c.input.Line, strings.Trim(fmt.Sprintf("%.64q", name), `"`), err)
		}
	}
	if c.current != nil || c.input.InComment {
		last := 1 + strings.Count(strings.TrimRight(s.Text, "\n"), "\n")
		return fmt.Errorf("%s:%d: the source ends inside a definition or a comment", s.Name, last)
	}
	return nil
}

func (c *compiler) word(name string) error {
	if c.size++; c.size > maxCells {
		return fmt.Errorf("the program is longer than %d words and cells", maxCells)
	}
	into, afterNumber := c.current, c.afterNumber
	if c.afterNumber = false; into == nil {
		into = c.entry
	}
	x, err := strconv.ParseInt(name, 10, 33)
	switch op := opcode(name); {
	case c.byName[name] != nil:
		into.cells = append(into.cells, cell{callee: c.byName[name]})
	case op >= 0 && op < primitives:
		into.cells = append(into.cells, cell{primitive: name})
	case err == nil && x >= -1<<31:
		c.afterNumber = into == c.entry
		return c.withData(into, "(literal)", cell{data: uint32(x)})
	case c.current != nil:
		return c.control(name)
	default:
		return c.define(name, afterNumber)
	}
	return nil
}

// withData compiles a call of a helper, and the cells that it reads.
func (c *compiler) withData(into *word, helper string, data ...cell) error {
	w := c.helpers[helper]
	if w == nil {
		return fmt.Errorf("%s is not defined yet", helper)
	}
	into.cells = append(append(into.cells, cell{callee: w}), data...)
	return nil
}

var errUndefined = errors.New("undefined word")

func (c *compiler) define(definer string, afterNumber bool) error {
	var number cell
	switch definer {
	case "constant", "allot":
		if !afterNumber {
			return errors.New("a number must come just before it")
		}
		last := len(c.entry.cells) - 1
		number, c.entry.cells = c.entry.cells[last], c.entry.cells[:last-1]
	case ":", "variable", "create":
	default:
		return errUndefined
	}
	if definer == "allot" {
		return c.allot(number.data)
	}
	w := &word{name: c.input.NextOnLine()}
	if w.name == "" || strings.ContainsFunc(w.name, unicode.IsControl) {
		return errors.New("a name is missing")
	}
	if definer == ":" {
		c.current = w
		return nil
	}
	c.reveal(w)
	switch definer {
	case "constant":
		return c.withData(w, "(constant)", number)
	case "variable":
		return c.withData(w, "(variable)", cell{})
	}
	return c.withData(w, "(variable)")
}

func (c *compiler) allot(bytes uint32) error {
	w, cells := c.words[len(c.words)-1], (int64(bytes)+cellSize-1)/cellSize
	switch {
	case w.derived || w.cells[0].callee != c.helpers["(variable)"]:
		return errors.New("it must follow CREATE or VARIABLE")
	case int64(c.size)+cells > maxCells:
		return fmt.Errorf("memory is limited to %d cells", maxCells)
	}
	w.cells, c.size = append(w.cells, make([]cell, cells)...), c.size+int(cells)
	return nil
}

func (c *compiler) reveal(w *word) { c.words, c.byName[w.name] = append(c.words, w), w }

// Each control word is these steps on the stack of open structures.
var controlWords = map[string]string{
	"if": "(?branch) mark", "else": "(branch) mark swap resolve", "then": "resolve",
	"begin": "here", "until": "(?branch) back", "again": "(branch) back",
	"while": "(?branch) mark swap", "repeat": "(branch) back resolve",
}

var errUnbalanced = errors.New("unbalanced control structure")

func (c *compiler) control(name string) error {
	w := c.current
	switch {
	case name == "recurse":
		w.cells = append(w.cells, cell{callee: w})
	case name == ";" && len(c.open) > 0:
		return errUnbalanced
	case name == ";":
		w.cells, c.current = append(w.cells, cell{primitive: "exit"}), nil
		c.reveal(w)
	case controlWords[name] == "":
		return errUndefined
	}
	for _, step := range strings.Fields(controlWords[name]) {
		if err := c.controlStep(w, step); err != nil {
			return err
		}
	}
	return nil
}

func (c *compiler) controlStep(w *word, step string) error {
	top := len(c.open) - 1
	switch step {
	case "mark":
		c.open = append(c.open, origOrDest{true, new(int)})
		w.cells = append(w.cells, cell{target: c.open[top+1].index})
	case "here":
		c.open = append(c.open, origOrDest{false, new(len(w.cells))})
	case "swap":
		if top < 1 {
			return errUnbalanced
		}
		c.open[top], c.open[top-1] = c.open[top-1], c.open[top]
	case "resolve", "back":
		if top < 0 || c.open[top].orig != (step == "resolve") {
			return errUnbalanced
		}
		if step == "resolve" {
			*c.open[top].index = len(w.cells)
		} else {
			w.cells = append(w.cells, cell{target: c.open[top].index})
		}
		c.open = c.open[:top]
	default:
		return c.withData(w, step)
	}
	return nil
}
