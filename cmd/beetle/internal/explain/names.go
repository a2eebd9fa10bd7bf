package explain

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/fusion"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/isa"
)

// Most instructions' names are not Go identifiers, so the generators name a function or a type
// after an opcode (make0x25Checked) or a superinstruction's token (make17).
var generatedName = regexp.MustCompile(`\b(make|op|instr)(0x[0-9A-F]{2}|[0-9]+)(?:Checked)?\b`)

// instructionIn returns the instruction that a match of generatedName was named after.
func instructionIn(match []string) string {
	number, _ := strconv.ParseUint(match[2], 0, 32) // the pattern lets only numbers through
	if strings.HasPrefix(match[2], "0x") {
		return isa.Opcode(number).String()
	}
	if sequence := fusion.Chosen[number]; sequence.Ops()[0] != codecache.Leave {
		return sequence.String()
	}
	return "leave"
}

// readableSource turns make0x25Checked into make«*».
func readableSource(lines []string) (readable []string) {
	for _, line := range lines {
		readable = append(readable, generatedName.ReplaceAllStringFunc(line, func(name string) string {
			match := generatedName.FindStringSubmatch(name)
			return match[1] + "«" + instructionIn(match) + "»"
		}))
	}
	return readable
}

// readableCode turns a linker's name, such as make0x25Checked.func1, into "func *".
func readableCode(code string) string {
	owner, member, _ := strings.Cut(code, ".")
	name := strings.ToLower(strings.TrimPrefix(owner, "make")) // written by hand, as makeLeave is
	if match := generatedName.FindStringSubmatch(owner); match != nil {
		name = instructionIn(match)
	}
	if member == "exec" {
		return "method " + name
	}
	return "func " + name
}

// nameInstructions puts instructions' names where a Go engine has described itself with its own.
func nameInstructions(thread *layout.Thread) {
	thread.Next = readableSource(thread.Next)
	for i := range thread.Slots {
		slot := &thread.Slots[i]
		if len(slot.Body) == 0 || !strings.HasPrefix(slot.Body[0], "func ") {
			continue
		}
		if owner, _, _ := strings.Cut(slot.Code, "."); strings.TrimPrefix(slot.Contents[0], "*") == owner {
			slot.Contents[0] = slot.Name
			slot.Contents = slices.Compact(slot.Contents)
		}
		code := readableCode(slot.Code)
		for j, load := range slot.Loads {
			slot.Loads[j] = strings.Replace(load, slot.Code, code, 1)
		}
		slot.Code, slot.Body = code, readableSource(slot.Body)
	}
}
