// Package forthmap tells a host where things are in the memory of a running Forth.
package forthmap

import (
	"slices"
	"sort"
	"strings"

	"github.com/beetlelab/beetle/machine"
)

// A Word is an entry in the dictionary. It takes up memory from XT to End.
type Word struct {
	Name    string
	XT, End uint32
	// Called is true of a colon definition that the compiler calls and does not expand.
	Called bool
}

// A Dictionary lists words by address. A synonym takes up no memory.
type Dictionary []Word

// Cell returns the cell at addr, or 0 if there is none: a program may have
// overwritten any pointer.
func Cell(m *machine.Machine, addr uint32) uint32 {
	x, _ := m.Load(addr)
	return x
}

// ReadDictionary returns the words of every word list.
func ReadDictionary(m *machine.Machine) Dictionary {
	var words Dictionary
	end := Cell(m, AddrHere)
	// Headers lie in the order of their making, so a damaged list cannot loop.
	for header := Cell(m, AddrLatest); header != 0 && header < end; header = Cell(m, header+PreviousField) {
		var length [1]byte
		if m.Read(header+NameField, length[:]) != nil {
			break
		}
		name := make([]byte, length[0])
		if m.Read(header+NameField+1, name) != nil {
			break
		}
		xt := Cell(m, header+XTField)
		word := Word{string(name), xt, end, Cell(m, xt-4) == XTCallCompiler}
		if xt < header {
			word.End = xt
		}
		words, end = append(words, word), header
	}
	slices.Reverse(words)
	return words
}

// Find returns the newest word of that name, in either case.
func (d Dictionary) Find(name string) (Word, bool) {
	for _, word := range slices.Backward(d) {
		if strings.EqualFold(word.Name, name) {
			return word, true
		}
	}
	return Word{}, false
}

// An Index finds words by address.
type Index []Word

// Index leaves out the synonyms.
func (d Dictionary) Index() Index {
	return Index(slices.DeleteFunc(slices.Clone(d), func(w Word) bool { return w.End <= w.XT }))
}

// At returns the word that addr lies in.
func (x Index) At(addr uint32) (Word, bool) {
	i := sort.Search(len(x), func(i int) bool { return x[i].End > addr })
	if i == len(x) || addr < x[i].XT {
		return Word{}, false
	}
	return x[i], true
}
