// Package disasm lists machine code for amd64 and arm64, on any host.
//
// The decoding is golang.org/x/arch's, which shares nothing with package masm,
// so a listing is also a check on the encoder.
package disasm

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/arch/arm64/arm64asm"
	"golang.org/x/arch/x86/x86asm"
)

// A Line is one instruction.
type Line struct {
	Offset int    // in the region
	Bytes  []byte // a part of the code given to Lines
	Text   string
}

// Lines lists code that lies at origin in its region, in Intel syntax for amd64
// and GNU syntax for arm64. Addresses relative to the program counter appear as
// offsets in the region. It fails unless every byte is part of an instruction.
func Lines(arch string, code []byte, origin int) ([]Line, error) {
	var decode func(code []byte, offset int64) (text string, size int, err error)
	switch arch {
	case "amd64":
		decode = decodeAMD64
	case "arm64":
		decode = decodeARM64
	default:
		return nil, fmt.Errorf("no disassembler for %q, only for amd64 and arm64", arch)
	}
	var lines []Line
	for offset := origin; len(code) > 0; {
		text, size, err := decode(code, int64(offset))
		if err != nil {
			return nil, fmt.Errorf("%s code at offset %#x (% x): %w", arch, offset, code[:min(len(code), 8)], err)
		}
		lines = append(lines, Line{offset, code[:size:size], text})
		code, offset = code[size:], offset+size
	}
	return lines, nil
}

func decodeAMD64(code []byte, offset int64) (string, int, error) {
	inst, err := x86asm.Decode(code, 64)
	if err != nil {
		return "", 0, err
	}
	if inst.Op == 0 { // the decoder passes off the first byte of such code as a prefix
		return "", 0, errors.New("truncated or unknown instruction")
	}
	next := offset + int64(inst.Len)
	var relative, resolved string
	for i, arg := range inst.Args {
		switch arg := arg.(type) {
		case x86asm.Rel:
			relative, resolved = fmt.Sprintf(".%+#x", int64(arg)), fmt.Sprintf("%#x", next+int64(arg))
		case x86asm.Mem:
			if arg.Disp>>32 == 0 && arg.Base != 0 { // the processor extends the sign, but the decoder does not
				arg.Disp = int64(int32(arg.Disp))
			}
			if arg.Base == x86asm.RIP {
				relative, resolved = "[rip]", fmt.Sprintf("[rel %#x]", next+arg.Disp)
				arg.Disp = 0
			}
			inst.Args[i] = arg
		}
	}
	return strings.Replace(x86asm.IntelSyntax(inst, 0, nil), relative, resolved, 1), inst.Len, nil
}

func decodeARM64(code []byte, offset int64) (string, int, error) {
	inst, err := arm64asm.Decode(code)
	if err != nil {
		return "", 0, err
	}
	text := strings.TrimSpace(arm64asm.GNUSyntax(inst))
	for _, arg := range inst.Args {
		// ADRP counts from its page, whose place in the region is not known here.
		if distance, ok := arg.(arm64asm.PCRel); ok && inst.Op != arm64asm.ADRP {
			text = strings.Replace(text, distance.String(), fmt.Sprintf("%#x", offset+int64(distance)), 1)
		}
	}
	return text, 4, nil
}

// Texts is for people: the text of each instruction, or else what went wrong.
func Texts(arch string, code []byte, origin int) []string {
	return format(arch, code, origin, func(line Line) string { return line.Text })
}

// Listing is [Texts] with offsets.
func Listing(arch string, code []byte, origin int) []string {
	return format(arch, code, origin, func(line Line) string { return fmt.Sprintf("%6x  %s", line.Offset, line.Text) })
}

func format(arch string, code []byte, origin int, show func(Line) string) (texts []string) {
	lines, err := Lines(arch, code, origin)
	if err != nil {
		return []string{err.Error()}
	}
	for _, line := range lines {
		texts = append(texts, show(line))
	}
	return texts
}
