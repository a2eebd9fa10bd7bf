package debugger

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/beetlelab/beetle/internal/forthmap"
)

// A breakpoint is a place as the user wrote it, which may name a word that is yet to be defined.
type breakpoint struct {
	text  string
	addr  uint32
	known bool
}

func (d *Debugger) resolve(b *breakpoint) {
	addr, _, err := d.address(b.text)
	b.addr, b.known = addr, err == nil
}

func parseNumber(text string) (uint64, bool) {
	digits, base := text, 10
	for _, prefix := range []string{"$", "0x", "0X"} {
		if rest, ok := strings.CutPrefix(text, prefix); ok {
			digits, base = rest, 16
		}
	}
	n, err := strconv.ParseUint(digits, base, 64)
	return n, err == nil
}

// address reads a number, or a word or register with an optional +offset.
func (d *Debugger) address(text string) (addr uint32, word *forthmap.Word, err error) {
	if found, ok := d.dictionary.Find(text); ok {
		return found.XT, &found, nil
	}
	if register, ok := map[string]uint32{"ep": d.m.EP, "sp": d.m.SP, "rp": d.m.RP}[strings.ToLower(text)]; ok {
		return register, nil, nil
	}
	if n, ok := parseNumber(text); ok && n < 1<<32 {
		return uint32(n), nil, nil
	}
	if plus := strings.LastIndexByte(text, '+'); plus > 0 {
		if offset, ok := parseNumber(text[plus+1:]); ok && offset < 1<<32 {
			addr, _, err = d.address(text[:plus])
			return addr + uint32(offset), nil, err
		}
	}
	return 0, nil, fmt.Errorf("%q is not a word or an address", text)
}

func (d *Debugger) checkCell(addr uint32) error {
	if _, err := d.m.Load(addr); err != nil {
		return fmt.Errorf("$%X is not the address of a cell", addr)
	}
	return nil
}

func (d *Debugger) newBreakpoint(text string) (breakpoint, error) {
	addr, word, err := d.address(text)
	switch {
	case err != nil && d.system != nil:
		d.printf("%s is not defined yet", text)
		return breakpoint{text: text}, nil
	case err != nil:
		return breakpoint{}, err
	case word != nil && !word.Called:
		d.printf("%s is compiled in line, so only the interpreter and EXECUTE will stop there", text)
	}
	return breakpoint{text, addr, true}, d.checkCell(addr)
}

func (d *Debugger) setBreakpoint(args []string) error {
	if len(args) == 1 {
		b, err := d.newBreakpoint(args[0])
		if err == nil {
			d.breakpoints = append(d.breakpoints, b)
		}
		return err
	}
	for _, b := range d.breakpoints {
		if b.known {
			d.printf("%s  $%X", b.text, b.addr)
		} else {
			d.printf("%s  not defined yet", b.text)
		}
	}
	return nil
}

func (d *Debugger) deleteBreakpoint(args []string) error {
	before := len(d.breakpoints)
	d.breakpoints = slices.DeleteFunc(d.breakpoints, func(b breakpoint) bool { return len(args) == 0 || strings.EqualFold(b.text, args[0]) })
	if len(args) == 1 && len(d.breakpoints) == before {
		return fmt.Errorf("there is no breakpoint %q", args[0])
	}
	return nil
}
