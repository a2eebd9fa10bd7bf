package gen

import (
	"log"
	"slices"
	"strconv"

	"github.com/beetlelab/beetle/internal/engine/fusion"
	"github.com/beetlelab/beetle/isa"
)

// A superinstruction is one sequence in one fused engine. The engine's templates
// see it as dot, where those of a plain engine see a site.
type superinstruction struct {
	Sequence fusion.Sequence
	// Operands are the names that its code gives to its literals and return address.
	Operands []string
	// Static, Computed and Target are as for the site of its last member.
	Static, Computed bool
	Target           string
	Body             string
	Declines         bool

	engine *engine
}

const reloadTop = "top = *mem.Cell(sp)"

// Superinstructions returns what a fused engine has code for, in the order of their tokens.
func (e *engine) Superinstructions() (supers []superinstruction) {
	for _, sequence := range e.choose() {
		if leave := (superinstruction{Sequence: sequence, Declines: true}); leave.Leaves() {
			leave.Body = lines([]string{e.expand("decline", leave)})
			supers = append(supers, leave)
			continue
		}
		super, ok := e.compose(sequence)
		if !ok {
			log.Fatalf("gen: %v cannot be a superinstruction", sequence)
		}
		supers = append(supers, super)
	}
	return supers
}

// Leaves reports whether s only stops the thread.
func (s superinstruction) Leaves() bool { return fusion.Part(s.Sequence[0]) == fusion.Leave }

// Name is for comments.
func (s superinstruction) Name() string {
	if s.Leaves() {
		return "leave"
	}
	return s.Sequence.String()
}

// Quoted is the sequence as Go source.
func (s superinstruction) Quoted() string { return strconv.QuoteToASCII(string(s.Sequence)) }

func (s *superinstruction) setCode(usualCase string) {
	if s.Body, s.Declines = usualCase, mentions(usualCase, "if"); s.Declines {
		s.Body += "\n" + lines([]string{s.engine.expand("decline", *s)})
	}
}

// plain gives s the code that its one member has in the plain engines. That
// works on memory, which is up to date, so only the copy of the top needs care.
func (s superinstruction) plain(member site) superinstruction {
	member.expand = func(name string, _ site) string {
		if name == "next" {
			return reloadTop + "\n" + s.engine.expand(name, s)
		}
		return ""
	}
	s.setCode(member.usualCase())
	return s
}

// branchOrKeep is ?DUP ?BRANCH, which has one picture for each way on although ?DUP alone has not.
var branchOrKeep = instruction{op: isa.QBranch, when: "x == 0", jumpsTo: "operand", stack: "x --", elseStack: "x -- x"}

func sitesOf(e *engine, sequence fusion.Sequence) (members []site) {
	sites := e.Sites()
	for _, op := range sequence.Ops() {
		if last := len(members) - 1; op == isa.QBranch && last >= 0 && members[last].Op == isa.QDup {
			members[last].def = branchOrKeep
			continue
		}
		members = append(members, sites[slices.IndexFunc(sites, func(s site) bool { return s.Op == op })])
	}
	return members
}

// Used returns Operands, with a blank for each that the code has no use for.
func (s superinstruction) Used() []string {
	used := slices.Clone(s.Operands)
	for i, name := range used {
		if !mentions(s.Body, name) {
			used[i] = ""
		}
	}
	return used
}
