package gen

import (
	"slices"
	"strings"

	"github.com/beetlelab/beetle/isa"
)

// A site is one opcode in one engine. The engine's templates see it as dot.
type site struct {
	Op   isa.Opcode
	Info isa.Info
	// Target is the expression that the outcome being written jumps to, if it jumps.
	Target string

	def    instruction
	engine *engine
	expand func(template string, dot site) string
}

// Long reports whether the operand has a cell of its own.
func (s site) Long() bool {
	return s.Info.Operand == isa.LongLiteral || s.Info.Operand == isa.LongTarget
}

// Literal reports whether the operand is a value.
func (s site) Literal() bool {
	return s.Info.Operand == isa.LongLiteral || s.Info.Operand == isa.ImmediateLiteral
}

// Fetches reports whether the opcode fetches even if it does not jump.
func (s site) Fetches() bool {
	return s.Op == isa.Next || s.Info.Operand != isa.NoOperand && !s.Long()
}

// Static reports whether the operand is a target.
func (s site) Static() bool { return s.def.jumpsTo == "operand" }

// Computed reports whether the target comes from memory.
func (s site) Computed() bool { return s.def.jumpsTo != "" && !s.Static() }

// Calls reports whether the instruction pushes a return address.
func (s site) Calls() bool { return mentions(s.def.returns, "here") }

// Here reports whether the instruction uses the value of EP.
func (s site) Here() bool { return mentions(s.def.stack+" "+s.def.returns, "here") }

// Body returns the instruction's whole code: checks first, so that declining
// leaves nothing to undo, then its effects, then the engine's way on.
//
// Each check wraps the rest in an if. The compiler lays the true branch out
// first, so the usual case takes no jump.
func (s site) Body() string {
	if s.Declines() {
		return s.usualCase() + "\n" + lines([]string{s.expand("decline", s)})
	}
	return s.usualCase()
}

// Declines reports whether the instruction can ever leave its cycle to the reference.
func (s site) Declines() bool { return mentions(s.usualCase(), "if") }

func (s site) usualCase() string {
	data, returns := parsePicture("sp", s.def.stack), parsePicture("rp", s.def.returns)
	work := slices.Concat(s.checkAddress(), require(s.def.needs), []string{s.def.body})
	if usual := s.outcome(s.def.jumpsTo, data, returns); s.def.when == "" {
		work = append(work, usual)
	} else {
		other := s.outcome("", parsePicture("sp", s.def.elseStack), parsePicture("rp", s.def.elseReturns))
		work = append(work, "if "+s.def.when+" {", usual, "} else {", other, "}")
	}
	// The data stack's inputs are always within reach; the return stack's are not.
	returnRoom := returns.growth()
	if len(returns.in) > 0 {
		returnRoom = -len(returns.in)
	}
	code, outputs := lines(work), slices.Concat(data.moved(), returns.moved())
	return closed(slices.Concat(
		require(data.hasRoom(data.growth()), returns.hasRoom(returnRoom)),
		[]string{s.expand("operands", s)},
		data.loads(code, outputs), returns.loads(code, outputs), work,
	))
}

func (s site) outcome(target string, data, returns picture) string {
	s.Target = target
	return closed(slices.Concat(
		[]string{s.expand("guard", s)}, data.stores(), returns.stores(), []string{s.expand("next", s)},
	))
}

func (s site) checkAddress() []string {
	var mask, inside, cell string
	switch s.def.access {
	case noAccess:
		return nil
	case readsCell, writesCell:
		mask, inside, cell = "addr &= s.Mask &^ 3", "core.CellIndex(addr) < s.Cells", "core.CellIndex(addr)"
	case readsByte, writesByte:
		mask, inside, cell = "addr &= s.Mask", "uint(addr) < s.Size", "uint(addr/4)"
	}
	var untranslated string
	if s.engine.watches && (s.def.access == writesCell || s.def.access == writesByte) {
		untranslated = "s.Marks.At(" + cell + ") == 0"
	}
	if s.engine.checked {
		return require(inside, untranslated)
	}
	return append([]string{mask}, require(untranslated)...)
}

// require opens an if, for closed to close.
func require(conditions ...string) []string {
	if conditions = withoutBlanks(conditions); len(conditions) == 0 {
		return nil
	}
	return []string{"if " + strings.Join(conditions, " && ") + " {"}
}

func closed(statements []string) string {
	code := lines(statements)
	return code + strings.Repeat("\n}", strings.Count(code, "{")-strings.Count(code, "}"))
}

func withoutBlanks(texts []string) []string {
	return slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return strings.TrimSpace(text) == "" })
}

func lines(statements []string) string {
	return strings.Join(withoutBlanks(strings.Split(strings.Join(statements, "\n"), "\n")), "\n")
}
