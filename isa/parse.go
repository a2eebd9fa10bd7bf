package isa

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// shortLiterals are the numbers that have an opcode of their own.
var shortLiterals = map[int32]Opcode{0: Zero, 1: One, -1: MinusOne, 4: Cell, -4: MinusCell}

var errNotNumber = errors.New("not a number")

type parser struct {
	origin uint32
	line   int
	items  []item
	labels map[string]int // the index of each label's item
	uses   []labelUse
}

// labelUse is an operand that waits for every label to be known.
type labelUse struct {
	item int
	text string
}

func lineError(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %s", line, fmt.Sprintf(format, args...))
}

func parse(source string, origin uint32) ([]item, error) {
	p := parser{origin: origin, labels: map[string]int{}}
	var words []string
	for line := range strings.Lines(source) {
		p.line++
		var err error
		words, err = splitWords(words[:0], line)
		for rest := words; err == nil && len(rest) > 0; {
			rest, err = p.statement(rest[0], rest[1:])
		}
		if err != nil {
			return nil, lineError(p.line, "%v", err)
		}
	}
	for _, use := range p.uses {
		if it := &p.items[use.item]; !p.resolve(it, use.text) {
			return nil, lineError(it.line, "%.40q is neither a number nor a label", use.text)
		}
	}
	return p.items, nil
}

// splitWords appends the words of a line, up to any comment.
func splitWords(words []string, line string) ([]string, error) {
	isSpace := func(r rune) bool { return r == ',' || unicode.IsSpace(r) }
	for {
		line = strings.TrimLeftFunc(line, isSpace)
		if line == "" || line[0] == ';' || line[0] == '\\' {
			return words, nil
		}
		word := line
		if line[0] == '"' || line[0] == '\'' {
			var err error
			if word, err = strconv.QuotedPrefix(line); err != nil {
				return nil, fmt.Errorf("badly quoted text %.40q", strings.TrimSpace(line))
			}
			if !utf8.ValidString(word) {
				return nil, errors.New(`quoted text is not UTF-8: save the file as UTF-8, or write bytes as \xNN`)
			}
		} else if end := strings.IndexFunc(line, func(r rune) bool { return r == ';' || isSpace(r) }); end >= 0 {
			word = line[:end]
		}
		words, line = append(words, word), line[len(word):]
	}
}

// statement handles one word and returns the words that it did not use.
func (p *parser) statement(word string, rest []string) ([]string, error) {
	if name, ok := strings.CutSuffix(word, ":"); ok {
		return rest, p.define(name)
	}
	if word[0] == '.' {
		return p.directive(strings.ToLower(word), rest)
	}
	name, forceLong := strings.CutSuffix(strings.ToUpper(word), ".L")
	op, known := Lookup(name)
	if !known {
		if _, err := parseNumber(word); errors.Is(err, errNotNumber) {
			return nil, fmt.Errorf("unknown instruction %.40q", word)
		}
		return rest, p.addOperand(item{op: Literal, form: automatic}, word)
	}

	it := item{op: op, form: automatic}
	info, _ := op.Info()
	isLong := info.Operand == LongLiteral || info.Operand == LongTarget
	switch {
	case forceLong && !isLong:
		return nil, fmt.Errorf("%s has no long form", name)
	case forceLong:
		it.form = long
	case info.Operand == NoOperand:
		p.add(item{op: op})
		return rest, nil
	case !isLong:
		it.op, it.form = op-1, immediate
	}
	if len(rest) == 0 {
		return nil, fmt.Errorf("%s needs an operand on the same line", name)
	}
	return rest[1:], p.addOperand(it, rest[0])
}

func (p *parser) define(name string) error {
	if _, err := parseNumber(name); name == "" || !errors.Is(err, errNotNumber) {
		return fmt.Errorf("%.40q cannot be the name of a label", name)
	}
	if first, taken := p.labels[name]; taken {
		return fmt.Errorf("label %.40q is already defined on line %d", name, p.items[first].line)
	}
	p.labels[name] = len(p.items)
	p.add(item{kind: gap})
	return nil
}

func (p *parser) directive(name string, rest []string) ([]string, error) {
	switch name {
	case ".align":
		p.add(item{kind: gap})
		return rest, nil
	case ".cell", ".space", ".string", ".origin":
		if len(rest) == 0 {
			return nil, fmt.Errorf("%s needs an operand on the same line", name)
		}
	default:
		return nil, fmt.Errorf("unknown directive %.40q", name)
	}

	switch name {
	case ".cell":
		for _, word := range rest {
			if err := p.addOperand(item{kind: data, cells: 1}, word); err != nil {
				return nil, err
			}
		}
		return nil, nil
	case ".string":
		return rest[1:], p.addString(rest[0])
	}
	n, err := parseNumber(rest[0])
	switch {
	case errors.Is(err, errNotNumber):
		return nil, fmt.Errorf("%s needs a number, not %.40q", name, rest[0])
	case err != nil:
		return nil, err
	case name == ".space":
		p.add(item{kind: gap, cells: n})
	case n != p.origin:
		return nil, fmt.Errorf("this source is written for origin %#x, not %#x", n, p.origin)
	}
	return rest[1:], nil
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
		p.add(item{kind: data, cells: 1, addend: cell})
	}
	return nil
}

func (p *parser) add(it item) {
	it.line, it.label = p.line, -1
	p.items = append(p.items, it)
}

func (p *parser) addOperand(it item, text string) error {
	n, err := parseNumber(text)
	switch {
	case errors.Is(err, errNotNumber):
		p.uses = append(p.uses, labelUse{len(p.items), text})
	case err != nil:
		return err
	case it.op == Literal:
		it.packed = int32(n)
		if op, ok := shortLiterals[it.packed]; ok && it.form == automatic {
			it = item{op: op}
		}
	}
	it.addend = n
	p.add(it)
	return nil
}

// resolve gives it the operand LABEL, LABEL+N or LABEL-N. The whole text is
// tried first, because names in the style of Forth contain signs.
func (p *parser) resolve(it *item, text string) (found bool) {
	if it.label, found = p.labels[text]; found {
		return true
	}
	sign := strings.LastIndexAny(text, "+-")
	if sign < 0 {
		return false
	}
	var err error
	it.addend, err = parseNumber(text[sign:])
	it.label, found = p.labels[text[:sign]]
	return found && err == nil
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
	base := 10
	if strings.HasPrefix(digits, "0x") || strings.HasPrefix(digits, "0X") {
		base, digits = 16, digits[2:]
	}
	n, err := strconv.ParseUint(digits, base, 32)
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return 0, errNotNumber
	case err != nil || negative && n > 1<<31:
		return 0, fmt.Errorf("%.40s does not fit in a 32-bit cell", text)
	case negative:
		return -uint32(n), nil
	}
	return uint32(n), nil
}
