package isa

import (
	"fmt"
	"hash/maphash"
	"strings"
)

// labels is a hash table that leaves the names in the source. A map would take
// ten times the size of a source that is all labels.
type labels struct {
	source  string
	seed    maphash.Seed
	entries []label
}

type label struct {
	start   uint32 // the offset of the name in the source, plus 1; 0 in a free entry
	address uint32
}

func newLabels(source string) labels {
	// A definition takes five bytes with its colon and a space, unless it has one of the few short names.
	const shortNames = 1 << 17
	most := min(strings.Count(source, ":"), len(source)/5+shortNames)
	return labels{source, maphash.MakeSeed(), make([]label, most+most/3+1)}
}

// find returns the entry for a name, or else the free one where it belongs.
func (l *labels) find(name string) (index uint32, found bool) {
	size := uint32(len(l.entries))
	for index = uint32(maphash.String(l.seed, name)) % size; l.entries[index].start != 0; index = (index + 1) % size {
		rest, same := strings.CutPrefix(l.source[l.entries[index].start-1:], name)
		if same && strings.HasPrefix(rest, ":") && atEndOfWord(rest[1:]) {
			return index, true
		}
	}
	return index, false
}

func (l *labels) define(name string, offset int) error {
	index, taken := l.find(name)
	if taken {
		line := 1 + strings.Count(l.source[:l.entries[index].start], "\n")
		return fmt.Errorf("label %.40q is already defined on line %d", name, line)
	}
	l.entries[index].start = uint32(offset) + 1
	return nil
}

// resolve gives it the operand LABEL, LABEL+N or LABEL-N. The whole text is
// tried first, because names in the style of Forth contain signs.
func (l *labels) resolve(it *item, text string) bool {
	if it.label, it.hasLabel = l.find(text); it.hasLabel {
		return true
	}
	sign := strings.LastIndexAny(text, "+-")
	if sign < 0 {
		return false
	}
	var err error
	it.addend, err = parseNumber(text[sign:])
	it.label, it.hasLabel = l.find(text[:sign])
	return it.hasLabel && err == nil
}
