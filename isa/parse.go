package isa

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// shortLiterals are the numbers that have an opcode of their own.
var shortLiterals = map[int32]Opcode{0: Zero, 1: One, -1: MinusOne, 4: Cell, -4: MinusCell}

var errNotNumber = errors.New("not a number")

// An emitter receives each item, with the label that it defines or the operand
// that waits for a label, if any, and the offset of the latest word in the source.
type emitter func(it item, name string, offset int) error

// A parser holds one word at a time, however long the line.
type parser struct {
	origin  uint32
	emit    emitter
	line    string // what is left of it
	lineEnd int
	offset  int
}

func parse(source string, origin uint32, emit emitter) error {
	p := parser{origin: origin, emit: emit}
	number := 0
	for p.line = range strings.Lines(source) {
		number++
		p.lineEnd += len(p.line)
		if err := p.eachWord(p.statement); err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
	}
	return nil
}

func isSpace(r rune) bool  { return r == ',' || unicode.IsSpace(r) }
func endsWord(r rune) bool { return r == ';' || isSpace(r) }

func atEndOfWord(rest string) bool {
	r, size := utf8.DecodeRuneInString(rest)
	return size == 0 || endsWord(r)
}

// word returns the next word of the line, or "" at its end or at a comment.
func (p *parser) word() (word string, err error) {
	line := strings.TrimLeftFunc(p.line, isSpace)
	if line == "" || line[0] == ';' || line[0] == '\\' {
		return "", nil
	}
	word = line
	if line[0] == '"' || line[0] == '\'' {
		if word, err = strconv.QuotedPrefix(line); err != nil {
			return "", fmt.Errorf("badly quoted text %.40q", strings.TrimSpace(line))
		}
		if !utf8.ValidString(word) {
			return "", errors.New(`quoted text is not UTF-8: save the file as UTF-8, or write bytes as \xNN`)
		}
	} else if end := strings.IndexFunc(line, endsWord); end >= 0 {
		word = line[:end]
	}
	p.offset, p.line = p.lineEnd-len(line), line[len(word):]
	return word, nil
}

func (p *parser) eachWord(handle func(string) error) error {
	for {
		word, err := p.word()
		if word == "" {
			return err
		}
		if err := handle(word); err != nil {
			return err
		}
	}
}

func (p *parser) operandOf(name string) (string, error) {
	word, err := p.word()
	if word == "" && err == nil {
		err = fmt.Errorf("%s needs an operand on the same line", name)
	}
	return word, err
}

// mnemonic is [Lookup] for a name that may end in .L. It leaves no garbage.
func mnemonic(word string) (op Opcode, forceLong, known bool) {
	var buffer [32]byte
	if len(word) > len(buffer) {
		return 0, false, false
	}
	name := buffer[:copy(buffer[:], word)]
	for i, b := range name {
		if 'a' <= b && b <= 'z' {
			name[i] -= 'a' - 'A'
		}
	}
	name, forceLong = bytes.CutSuffix(name, []byte(".L"))
	op, known = opcodeByName[string(name)]
	return op, forceLong, known
}

// statement handles one word and its operands.
func (p *parser) statement(word string) error {
	if name, ok := strings.CutSuffix(word, ":"); ok {
		if _, err := parseNumber(name); name == "" || !errors.Is(err, errNotNumber) {
			return fmt.Errorf("%.40q cannot be the name of a label", name)
		}
		return p.emit(item{kind: definition}, name, p.offset)
	}
	if word[0] == '.' {
		return p.directive(word)
	}
	op, forceLong, known := mnemonic(word)
	if !known {
		if _, err := parseNumber(word); errors.Is(err, errNotNumber) {
			return fmt.Errorf("unknown instruction %.40q", word)
		}
		return p.addOperand(item{op: Literal, kind: automatic}, word)
	}

	it := item{op: op, kind: automatic}
	info, _ := op.Info()
	isLong := info.Operand == LongLiteral || info.Operand == LongTarget
	switch {
	case forceLong && !isLong:
		return fmt.Errorf("%s has no long form", info.Name)
	case forceLong:
		it.kind = long
	case info.Operand == NoOperand:
		return p.add(item{op: op})
	case !isLong:
		it.op, it.kind = op-1, immediate
	}
	operand, err := p.operandOf(info.Name)
	if err != nil {
		return err
	}
	return p.addOperand(it, operand)
}

var directives = []string{".align", ".cell", ".space", ".string", ".origin"}

func (p *parser) directive(word string) error {
	i := slices.IndexFunc(directives, func(name string) bool { return strings.EqualFold(name, word) })
	if i < 0 {
		return fmt.Errorf("unknown directive %.40q", word)
	}
	name := directives[i]
	if name == ".align" {
		return p.add(item{kind: gap})
	}
	operand, err := p.operandOf(name)
	if err != nil {
		return err
	}

	switch name {
	case ".cell":
		addCell := func(word string) error { return p.addOperand(item{kind: data}, word) }
		if err := addCell(operand); err != nil {
			return err
		}
		return p.eachWord(addCell)
	case ".string":
		return p.addString(operand)
	}
	n, err := parseNumber(operand)
	switch {
	case errors.Is(err, errNotNumber):
		return fmt.Errorf("%s needs a number, not %.40q", name, operand)
	case err != nil:
		return err
	case name == ".space":
		return p.add(item{kind: gap, addend: n})
	case n != p.origin:
		return fmt.Errorf("this source is written for origin %#x, not %#x", n, p.origin)
	}
	return nil
}

func (p *parser) addString(quoted string) error {
	text, err := strconv.Unquote(quoted)
	if err != nil || quoted[0] != '"' {
		return fmt.Errorf(".string needs text in double quotes, not %.40q", quoted)
	}
	for start := 0; start <= len(text); start += 4 {
		var cell uint32
		for i, b := range []byte(text[start:min(start+4, len(text))]) {
			cell |= uint32(b) << (8 * i)
		}
		if err := p.add(item{kind: data, addend: cell}); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) add(it item) error { return p.emit(it, "", p.offset) }

func (p *parser) addOperand(it item, text string) (err error) {
	it.slots = slotsThatFit(0) // until the first pass shows otherwise
	it.addend, err = parseNumber(text)
	switch {
	case errors.Is(err, errNotNumber):
		return p.emit(it, text, p.offset)
	case err != nil:
		return err
	case it.op == Literal:
		it.slots = slotsThatFit(int32(it.addend))
		if op, ok := shortLiterals[int32(it.addend)]; ok && it.kind == automatic {
			it = item{op: op}
		}
	}
	return p.add(it)
}

// parseNumber reads a cell written in decimal, as 0x and hexadecimal digits,
// or as a character in single quotes.
func parseNumber(text string) (uint32, error) {
	if strings.HasPrefix(text, "'") {
		if r, _, tail, err := strconv.UnquoteChar(text[1:], '\''); err == nil && tail == "'" {
			return uint32(r), nil
		}
	}
	digits, negative := strings.CutPrefix(text, "-")
	if !negative {
		digits = strings.TrimPrefix(digits, "+")
	}
	base, alphabet := 10, "0123456789"
	if strings.HasPrefix(digits, "0x") || strings.HasPrefix(digits, "0X") {
		base, alphabet, digits = 16, "0123456789ABCDEFabcdef", digits[2:]
	}
	// Every label comes this way, and an error from ParseUint would copy it.
	if digits == "" || strings.TrimLeft(digits, alphabet) != "" {
		return 0, errNotNumber
	}
	n, err := strconv.ParseUint(digits, base, 32)
	switch {
	case err != nil || negative && n > 1<<31:
		return 0, fmt.Errorf("%.40s does not fit in a 32-bit cell", text)
	case negative:
		return -uint32(n), nil
	}
	return uint32(n), nil
}
