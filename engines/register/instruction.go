package register

import "slices"

// A verb is what an instruction does. internal/engine/gen/register.go defines them.
type verb uint8

// A mode is how an instruction finds an operand.
type mode uint8

const (
	modeS mode = iota // a cell at an offset from SP
	modeX             // a cell at an offset from RP or from 0: a second word masks RP
	modeK             // a constant
	modes
)

// A form is a verb with a mode for each operand. In the thread it is a token, and
// then a word for each letter of fields: c is the fuel that its jump costs, j the
// distance of that jump, and the rest are the fields of [instruction].
type form struct {
	name, fields string
	verb         verb
	d, a, b      mode
}

type inPlaceVerb struct {
	verb    verb
	in, out int
}

// An instruction is d = a verb b, before it is laid out.
type instruction struct {
	verb    verb
	d, a, b value
	m, k    uint32 // a multiplier, and a constant to add or to push
	s, r    uint32 // offsets from SP and RP
	g       uint32 // the stack cells that its address must avoid
	cost    uint32
	// The exits for when it declines, and for when it cannot finish its jump, or 0.
	declined, taken int32
}

const (
	wordSize   = 4
	costAt     = 1 // in words
	distanceAt = 2
	lastToken  = 1<<10 - 1
	// No run has this much fuel, so a jump of this cost always stops.
	unlinked = 1<<31 - 1
)

// tokens holds 1 more than the token of each form that there is.
var tokens = func() (all [verbs][modes][modes][modes]uint16) {
	for token, f := range forms {
		all[f.verb][f.d][f.a][f.b] = uint16(token + 1)
	}
	return all
}()

// A continuation is the rest of a sequence, after its first form. None has more than three.
type continuation struct{ token, length, second, last uint16 }

// continuations is indexed by the token of that form.
var continuations = func() (all [len(forms)][]continuation) {
	for i, s := range sequences {
		all[s[0]] = append(all[s[0]], continuation{uint16(len(forms) + i), uint16(len(s)), s[1], s[len(s)-1]})
	}
	return all
}()

// token is -1 if the verb has no such form.
func (in *instruction) token() int {
	return int(tokens[in.verb][in.d.mode()][in.a.mode()][in.b.mode()]) - 1
}

// A thread is all the translated code.
type thread struct {
	words  []uint32
	exitAt []int32 // for each word that run can return, its exit

	trace []uint16 // the tokens of the trace being laid out
	cover []step
}

// A step is the cheapest way to run a trace from one instruction on.
type step struct{ token, length, dispatches int }

func (t *thread) clearThread() {
	// Position 0 means "not translated", so it holds no instruction.
	t.words, t.exitAt = append(t.words[:0], 0), append(t.exitAt[:0], 0)
}

// add lays out a trace, tells each exit where its jump is, and returns the trace's position in words.
func (t *thread) add(code []instruction, exits []exit) int {
	start, fused := len(t.words), 0
	t.chooseSequences(code)
	for i := range code {
		in, pos, token := &code[i], len(t.words), int(t.trace[i])
		// The members of a sequence keep their own words, so each can still decline.
		if t.words = append(t.words, uint32(token)); i == fused {
			t.words[pos], fused = uint32(t.cover[i].token), i+t.cover[i].length
		}
		for _, field := range []byte(forms[token].fields) {
			t.words = in.appendField(t.words, field)
		}
		t.exitAt = append(t.exitAt, make([]int32, len(t.words)-pos)...)
		if t.exitAt[pos] = in.declined; in.taken != 0 {
			t.exitAt[pos+1], exits[in.taken].jump = in.taken, int32(pos)
		}
	}
	return start
}

// chooseSequences covers a trace with as few dispatches as it can.
func (t *thread) chooseSequences(code []instruction) {
	t.trace, t.cover = t.trace[:0], append(t.cover[:0], make([]step, len(code)+1)...)
	for i := range code {
		t.trace = append(t.trace, uint16(code[i].token()))
	}
	for i, token := range slices.Backward(t.trace) {
		best := step{int(token), 1, 1 + t.cover[i+1].dispatches}
		for _, c := range continuations[token] {
			end := i + int(c.length)
			if end <= len(code) && t.trace[i+1] == c.second && t.trace[end-1] == c.last && t.cover[end].dispatches < best.dispatches {
				best = step{int(c.token), end - i, 1 + t.cover[end].dispatches}
			}
		}
		t.cover[i] = best
	}
}

func (in *instruction) appendField(words []uint32, field byte) []uint32 {
	var word uint32
	switch field {
	case 'd':
		return in.d.appendOperand(words)
	case 'a':
		return in.a.appendOperand(words)
	case 'b':
		return in.b.appendOperand(words)
	case 'c':
		word = in.cost
	case 'm':
		word = in.m
	case 'k':
		word = in.k
	case 's':
		word = in.s
	case 'r':
		word = in.r
	case 'g':
		word = in.g
	}
	return append(words, word)
}

// link aims the jump of an exit at pos.
func (t *thread) link(e *exit, pos int32) {
	t.words[e.jump+costAt], t.words[e.jump+distanceAt] = uint32(e.cycles), uint32(pos-e.jump)*wordSize
	e.linked = true
}
