// Package predictor simulates the ways in which processors predict where an
// indirect jump goes. None is a model of a particular processor.
package predictor

import (
	"fmt"
	"iter"
	"math/bits"
	"strings"
)

// A Predictor guesses the targets of indirect jumps. It starts empty.
type Predictor interface {
	// Jump guesses where the jump at site goes, and then learns that it went to target.
	Jump(site, target uint32) Guess
	// Entries yields what the tables hold.
	Entries() iter.Seq[Entry]
}

// None is the target of a guess for which there was no entry.
const None = ^uint32(0)

// A Place is an entry of one of a predictor's tables.
type Place struct{ Table, Index int }

// A Guess is a target, and where it was found.
type Guess struct {
	Target uint32
	Place
}

// An Entry holds a target for a jump that follows History particular targets.
type Entry struct {
	Place
	History     int
	Tag, Target uint32
}

// Sizes are the sizes of all the predictors. Histories count targets.
type Sizes struct {
	BTBEntries                                 int
	TwoLevelEntries, TwoLevelHistory           int
	ITTAGEEntries, ITTAGETables, ITTAGEHistory int
	ReturnStack                                int
}

// A Size is one of [Sizes], with its limits.
type Size struct {
	Name, About        string
	Value              *int
	Usual, Least, Most int
	PowerOfTwo         bool
}

const longestHistory = 1000

// List describes each size.
func (s *Sizes) List() []Size {
	return []Size{
		{"btb-entries", "entries in btb, and in ittage's base table", &s.BTBEntries, 4096, btbWays, 1 << 20, true},
		{"two-level-entries", "entries in two-level's table", &s.TwoLevelEntries, 4096, 1, 1 << 20, true},
		{"two-level-history", "targets that two-level remembers", &s.TwoLevelHistory, 4, 1, longestHistory, false},
		{"ittage-entries", "entries in each of ittage's tagged tables", &s.ITTAGEEntries, 512, 1, 1 << 16, true},
		{"ittage-tables", "tagged tables in ittage", &s.ITTAGETables, 6, 1, maxTables, false},
		{"ittage-history", "targets in ittage's longest history", &s.ITTAGEHistory, 64, shortestHistory, longestHistory, false},
		{"return-stack", "entries in the stack that predicts returns", &s.ReturnStack, 32, 1, 1 << 16, false},
	}
}

// UsualSizes returns the defaults, which are round numbers and fitted to nothing.
func UsualSizes() (s Sizes) {
	for _, size := range s.List() {
		*size.Value = size.Usual
	}
	return s
}

// Limits says which values are allowed.
func (s Size) Limits() string {
	if s.PowerOfTwo {
		return fmt.Sprintf("a power of two from %d to %d", s.Least, s.Most)
	}
	return fmt.Sprintf("from %d to %d", s.Least, s.Most)
}

// Valid reports whether the value is within the limits.
func (s Size) Valid() bool {
	n := *s.Value
	return s.Least <= n && n <= s.Most && (!s.PowerOfTwo || bits.OnesCount(uint(n)) == 1)
}

// A Kind is a named way of predicting.
type Kind struct {
	Name string
	New  func(Sizes) Predictor
	// About says what it predicts from.
	About func(Sizes) string
}

// The names of the kinds.
const (
	BTB      = "btb"
	TwoLevel = "two-level"
	ITTAGE   = "ittage"
)

// Kinds returns the predictors, the simplest first.
func Kinds() []Kind {
	return []Kind{
		{BTB, func(s Sizes) Predictor { return newBTB(s.BTBEntries) }, func(s Sizes) string {
			return fmt.Sprintf("the last target of this jump; %d entries", s.BTBEntries)
		}},
		{TwoLevel, newTwoLevel, func(s Sizes) string {
			return fmt.Sprintf("this jump and the last %d targets; %d entries", s.TwoLevelHistory, s.TwoLevelEntries)
		}},
		{ITTAGE, newITTAGE, func(s Sizes) string {
			lengths := strings.ReplaceAll(strings.Trim(fmt.Sprint(historyLengths(s)), "[]"), " ", ", ")
			return fmt.Sprintf("tagged tables for the last %s targets; %d entries each", lengths, s.ITTAGEEntries)
		}},
	}
}
