package gen

import (
	"fmt"
	"log"
	"os"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/isa"
)

// A verb is an operation of the register engine. Its code names the words that
// follow its token as $ and a letter, and says $next where it falls through.
// engines/register/instruction.go says what the letters and the modes mean.
type verb struct {
	Name    string
	d, a, b string // the modes that each operand may have
	code    string
}

// A form is a verb with one mode for each operand.
type form struct {
	Verb    string
	D, A, B string
	Fields  string // the letters of its words, in order
	size    int
	code    string
}

// Name is how sequences.txt spells the form.
func (f form) Name() string { return strings.TrimSuffix(f.Verb+"."+f.D+f.A+f.B, ".") }

// A registerMachine is what machine.tmpl sees as dot.
type registerMachine struct {
	Verbs     []verb
	Forms     []form
	Sequences [][]int // of indexes in Forms
	Dyadic    []dyadic
	InPlace   []dyadic
}

// A dyadic ties a Beetle instruction to its verb.
type dyadic struct {
	Op         uint8
	Verb, Fold string
	In, Out    int
}

const (
	takeJump = "if cost := int32($c); fuel >= cost {\nip, fuel = ip.Plus(int(int32($j))), fuel-cost\ngoto next\n}\ngoto taken"
	inFrames = "sp+$s-s.spLow <= s.spSpan && rp+$r-s.rpLow <= s.rpSpan"
	// offStacks says that addr is in none of the stack cells that the trace has used.
	offStacks = "addr-sp-uint32(int8($g))*4 >= $g>>6&0x3FC && addr-rp-uint32(int8($g>>16))*4 >= $g>>22&0x3FC"
	goodCell  = "(core.CellIndex(addr) < s.dataCells || core.CellIndex(addr) < s.Cells && " + offStacks + ")"
	goodByte  = "(uint(addr/4) < s.dataCells || uint(addr) < s.Size && " + offStacks + ")"
	pushBack  = "*mem.Cell(uint(rp)) = $k\n"
)

func definition(op isa.Opcode) instruction {
	all := slices.Concat(instructions, arithmetic)
	return all[slices.IndexFunc(all, func(def instruction) bool { return def.op == op })]
}

func (def instruction) result() string { return parsePicture("", def.stack).out[0] }

// checked wraps statements in their checks, and declines if one fails.
func checked(statements ...string) string {
	code := lines(statements)
	if whole := closed([]string{code}); whole != code {
		return whole + "\ngoto stop"
	}
	return code
}

func (r *registerMachine) add(name, d, a, b, code string) {
	r.Verbs = append(r.Verbs, verb{name, d, a, b, code})
}

func (r *registerMachine) addArithmetic() {
	r.add("move", "SX", "SXK", "", "$d = $a\n$next")
	r.add("linear", "SX", "SX", "", "$d = $a*$m + $k\n$next")
	r.add("index", "SX", "SX", "SX", "$d = $a + $b*$m + $k\n$next")
	r.add("exchange", "SX", "SX", "", "$d, $a = $a, $d\n$next")
	r.add("dataAddress", "SX", "", "", "$d = sp + $k\n$next")
	r.add("returnAddress", "SX", "", "", "$d = rp + $k\n$next")
	r.add("shiftSigned", "S", "SX", "K", "$d = uint32(int32($a) >> ($b & 31))\n$next")
	r.add("abs", "S", "SX", "", "x := $a\n$d = "+definition(isa.Abs).result()+"\n$next")
	for _, v := range []struct {
		op      isa.Opcode
		name, d string
	}{
		{isa.Plus, "add", "SX"}, {isa.Minus, "subtract", "SX"}, {isa.And, "and", "SX"}, {isa.Or, "or", "SX"}, {isa.Xor, "xor", "SX"},
		{isa.Star, "multiply", "S"}, {isa.Slash, "divide", "S"}, {isa.Mod, "modulo", "S"}, {isa.Max, "greatest", "S"}, {isa.Min, "least", "S"},
		{isa.LShift, "shiftLeft", "S"}, {isa.RShift, "shiftRight", "S"}, {isa.Equal, "equal", "S"}, {isa.NotEqual, "unequal", "S"},
		{isa.Less, "less", "S"}, {isa.Greater, "greater", "S"}, {isa.ULess, "below", "S"}, {isa.UGreater, "above", "S"},
	} {
		def := definition(v.op)
		inputs := strings.Join(parsePicture("", def.stack).in, ", ")
		work := lines(append(require(def.needs), def.body))
		r.add(v.name, v.d, "SX", "SXK", checked(inputs+" := $a, $b", work, "$d = "+def.result(), "$next"))
		r.Dyadic = append(r.Dyadic, dyadic{Op: uint8(v.op), Verb: v.name, Fold: closed([]string{inputs + " := a, b", work, "return " + def.result()})})

		condition, compares := strings.CutPrefix(def.result(), "core.Flag")
		if v.op == isa.And {
			condition, compares = "("+condition+" != 0)", true
		}
		if title := strings.ToUpper(v.name[:1]) + v.name[1:]; compares && v.op != isa.NotEqual {
			r.add("if"+title, "", "SX", "SXK", "if x, y := $a, $b; !"+condition+" {\n$next\n}\n"+takeJump)
			r.add("unless"+title, "", "SX", "SXK", "if x, y := $a, $b; "+condition+" {\n$next\n}\n"+takeJump)
		}
	}
}

// addInPlace adds the rarer instructions, which work on the top of a stack that is up to date.
func (r *registerMachine) addInPlace() {
	for _, v := range []struct {
		op   isa.Opcode
		name string
	}{
		{isa.Pick, "pick"}, {isa.Roll, "roll"}, {isa.SlashMod, "slashMod"}, {isa.USlashMod, "uSlashMod"}, {isa.SSlashRem, "sSlashRem"},
		{codecache.Arithmetic(routines.UMStar), "umStar"}, {codecache.Arithmetic(routines.MStar), "mStar"},
		{codecache.Arithmetic(routines.UMSlashMod), "umSlashMod"}, {codecache.Arithmetic(routines.SMSlashRem), "smSlashRem"},
		{codecache.Arithmetic(routines.FMSlashMod), "fmSlashMod"}, {codecache.Arithmetic(routines.StarSlashMod), "starSlashMod"},
		{codecache.Arithmetic(routines.StarSlash), "starSlash"},
	} {
		def := definition(v.op)
		if v.op == isa.Pick { // beyond the data stack's limit, memory may be out of date
			def.needs = "uint(u) < (s.SPMax+core.StackReach-sp)/4-1"
		}
		data := parsePicture("sp", strings.Replace(def.stack, " n --", " --", 1))
		work := append(require(def.needs), def.body)
		for i, x := range data.out {
			work = append(work, data.slot(i)+" = "+x)
		}
		code := checked("top := uint(sp + $s)", renameSP(lines(append(data.loads(lines(work), nil), work...))), "$next")
		r.add(v.name, "", "", "", code)
		r.InPlace = append(r.InPlace, dyadic{Op: uint8(v.op), Verb: v.name, In: len(data.in), Out: len(data.out)})
	}
}

func renameSP(code string) string { return regexp.MustCompile(`\bsp\b`).ReplaceAllString(code, "top") }

func (r *registerMachine) addMemory() {
	for _, v := range []struct {
		op         isa.Opcode
		name, good string
	}{
		{isa.Fetch, "load", goodCell}, {isa.CFetch, "loadByte", goodByte},
		{isa.Store, "store", goodCell}, {isa.CStore, "storeByte", goodByte}, {isa.PlusStore, "addTo", goodCell},
	} {
		def := definition(v.op)
		for _, at := range [][2]string{{"", "addr := $a + $k"}, {"Scaled", "addr := $a*$m + $k"}} {
			if def.access == readsCell || def.access == readsByte {
				r.add(v.name+at[0], "SX", "SX", "", checked(at[1], "if "+v.good+" {", def.body, "$d = x", "$next"))
				continue
			}
			item := parsePicture("", def.stack).in[0]
			r.add(v.name+at[0], "", "SX", "SXK", checked(at[1], "if "+v.good+" && s.Marks.At(uint(addr/4)) == 0 {", item+" := $b", def.body, "$next"))
		}
	}
}

func (r *registerMachine) addControl() {
	const counters = "index, limit := *mem.Cell(uint(rp + $r)), *mem.Cell(uint(rp + $r) + 4)\n"
	again := func(def instruction, step string) string {
		return lines([]string{counters, def.body, "if !(" + def.when + ") {\n$next\n}", "*mem.Cell(uint(rp + $r)) = index + " + step, takeJump})
	}
	r.add("loop", "", "", "", again(definition(isa.Loop), "1"))
	r.add("plusLoop", "", "SXK", "", "n := $a\n"+again(definition(isa.PlusLoop), "n"))

	static := func(push string) string {
		return "if cost := int32($c); fuel >= cost && " + inFrames + " {\nsp, rp = sp+$s, rp+$r\n" + push +
			"ip, fuel = ip.Plus(int(int32($j))), fuel-cost\ngoto next\n}\ngoto taken"
	}
	r.add("jump", "", "", "", static(""))
	r.add("call", "", "", "", static(pushBack))
	computed := func(target, push string) string {
		return checked(target, "if i := core.CellIndex(xt); i < uint(len(s.entries)) {",
			"if pos, cost := s.entries[i], int32($c); pos != 0 && fuel >= cost && "+inFrames+" {", "sp, rp = sp+$s, rp+$r", push,
			"ip, fuel = s.start.Plus(int(pos)), fuel-cost", "goto next")
	}
	r.add("exitWord", "", "", "", computed("xt := *mem.Cell(uint(rp + $r - 4))", ""))
	r.add("execute", "", "SX", "", computed("xt := $a", pushBack))
	r.add("executeAt", "", "SX", "", computed("addr := $a + $m\nif "+goodCell+" {\n"+definition(isa.FetchExecute).body, pushBack))

	r.add("setSP", "", "SX", "", checked("if x := $a; x%4 == 0 && x-s.spLow <= s.spSpan {", "sp = x", "$next"))
	r.add("setRP", "", "SX", "", checked("if x := $a; x%4 == 0 && x-s.rpLow <= s.rpSpan {", "rp = x", "$next"))
	r.add("check", "", "", "", checked("if int(int32(sp+$s)) >= int(s.SPMin) && int(int32(sp+$m)) <= int(s.SPMax+core.StackReach) &&",
		"int(int32(rp+$r)) >= int(s.RPMin) && int(int32(rp+$k)) <= int(s.RPMax) {", "$next"))
	r.add("leave", "", "", "", "goto stop")
}

// form lays out the words of v, and puts them in its code.
func (v verb) form(d, a, b string) form {
	f := form{Verb: v.Name, D: d, A: a, B: b, size: 4, code: v.code}
	for _, field := range "cjdabmksrg" {
		name := "$" + string(field)
		if !strings.Contains(v.code, name) {
			continue
		}
		text := fmt.Sprintf("ip.Word(%d)", f.size)
		switch map[rune]string{'d': d, 'a': a, 'b': b}[field] {
		case "S":
			text = "*mem.Cell(uint(sp + " + text + "))"
		case "X":
			f.size += 4
			text = fmt.Sprintf("*mem.Cell(uint(rp&ip.Word(%d) + %s))", f.size, text)
		}
		f.Fields, f.size, f.code = f.Fields+string(field), f.size+4, strings.ReplaceAll(f.code, name, text)
	}
	return f
}

// Body is the code of some forms that run one after another with no dispatch between.
func (r *registerMachine) Body(forms ...int) string {
	if len(forms) == 0 {
		return "goto next"
	}
	f, rest := r.Forms[forms[0]], r.Body(forms[1:]...)
	if len(forms) > 1 {
		rest = "{ // " + r.Forms[forms[1]].Name() + "\n" + rest + "\n}"
	}
	return strings.Replace(f.code, "$next", fmt.Sprintf("ip = ip.Plus(%d)\n%s", f.size, rest), 1)
}

// A registerCase is the case of the switch for some forms.
type registerCase struct{ Name, Body string }

// Cases lists every form, and then every sequence.
func (r *registerMachine) Cases() (cases []registerCase) {
	for i, f := range r.Forms {
		cases = append(cases, registerCase{f.Name(), flatten(r.Body(i))})
	}
	for _, sequence := range r.Sequences {
		cases = append(cases, registerCase{r.Forms[sequence[0]].Name(), flatten(r.Body(sequence...))})
	}
	return cases
}

// flatten writes out the commonest calls, and shares the commonest variables
// among all cases. Otherwise the compiler takes 20 seconds over the loop, mostly
// to describe thousands of variables to debuggers.
func flatten(code string) string {
	for _, call := range [][3]string{
		{"ip.Word(", "*(*uint32)(unsafe.Add(ip, ", "))"},
		{"ip.Plus(", "unsafe.Add(ip, ", ")"},
		{"s.start.Plus(", "unsafe.Add(s.start, ", ")"},
		{"mem.Cell(", "(*uint32)(unsafe.Add(mem, ", "))"},
		{"mem.Byte(", "s.Mem.Byte(", ")"},
		{"s.Marks.At(", "*(*byte)(unsafe.Add(s.marked, ", "))"},
		{"core.CellIndex(", "uint(bits.RotateLeft32(", ", -2))"},
	} {
		for at := strings.LastIndex(code, call[0]); at >= 0; at = strings.LastIndex(code[:at], call[0]) {
			start := at + len(call[0])
			end := start
			for depth := 1; depth > 0; end++ {
				depth += strings.Count(code[end:end+1], "(") - strings.Count(code[end:end+1], ")")
			}
			code = code[:at] + call[1] + code[start:end-1] + call[2] + code[end:]
		}
	}
	return sharedVariables.ReplaceAllString(code, "$1 =")
}

var sharedVariables = regexp.MustCompile(`(?m)((?:^|if )(?:(?:addr|x|y|u|n|xt|index|limit|pos|cost|i)(?:, )?)+) :=`)

func (r *registerMachine) readSequences() {
	text, err := os.ReadFile("sequences.txt")
	if err != nil {
		log.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		var sequence []int
		for name := range strings.FieldsSeq(line) {
			i := slices.IndexFunc(r.Forms, func(f form) bool { return f.Name() == name })
			if i < 0 {
				log.Fatalf("sequences.txt: there is no instruction %s", name)
			}
			sequence = append(sequence, i)
		}
		r.Sequences = append(r.Sequences, sequence)
	}
}

// writeRegister writes the register engine's interpreter from dispatch.tmpl, and its machine from machine.tmpl.
func writeRegister() {
	(&engine{templates: readTemplates(true), watches: true, checked: true}).write("interpreter_gen.go")
	r := &registerMachine{}
	r.addControl()
	r.addArithmetic()
	r.addMemory()
	r.addInPlace()
	modes := func(letters string) []string {
		if letters == "" {
			return []string{""}
		}
		return strings.Split(letters, "")
	}
	for _, v := range r.Verbs {
		for _, d := range modes(v.d) {
			for _, a := range modes(v.a) {
				for _, b := range modes(v.b) {
					r.Forms = append(r.Forms, v.form(d, a, b))
				}
			}
		}
	}
	r.readSequences()
	(&engine{templates: template.Must(template.ParseFiles("machine.tmpl")), registers: r}).write("machine_gen.go")
}

// Registers is the register engine's machine.
func (e *engine) Registers() *registerMachine { return e.registers }
