package debugger

import (
	"fmt"

	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/internal/symbolic"
	"github.com/beetlelab/beetle/machine"
)

// showPlace shows the next instruction, and the top of the stack before it.
func (d *Debugger) showPlace(reason string) {
	if reason != "" && reason != "stopped" {
		d.printf("%s", reason)
	}
	mark := "=>"
	if reason == "" {
		mark = "  "
	}
	data, _ := d.stackBases()
	d.printf("%s %-16s %-24s %s", mark, d.names.Address(symbolic.Locate(d.m)),
		d.names.Instruction(symbolic.Decode(d.m, d.m.EP, d.m.A)), symbolic.DataStack(d.m, data, 6))
}

func (d *Debugger) stackBases() (data, returns uint32) {
	if d.system != nil {
		return forthmap.Cell(d.m, forthmap.AddrSP0), forthmap.Cell(d.m, forthmap.AddrRP0)
	}
	return d.m.Size() - 0x100, d.m.Size()
}

func (d *Debugger) showStacks([]string) error {
	data, returns := d.stackBases()
	d.printf("data:   %s", symbolic.DataStack(d.m, data, 32))
	d.printf("return: %s", d.names.ReturnStack(d.m, returns, 32))
	return nil
}

func (d *Debugger) showRegisters([]string) error {
	m := d.m
	d.printf("EP $%08X  A $%08X  SP $%08X  RP $%08X", m.EP, m.A, m.SP, m.RP)
	d.printf("'THROW $%08X  'BAD $%08X  -ADDRESS $%08X  MEMORY $%08X  cycles %d",
		forthmap.Cell(m, machine.ThrowCell), forthmap.Cell(m, machine.BadCell), forthmap.Cell(m, machine.AddressCell), m.Size(), d.cycles)
	return nil
}

const maxShown = 1 << 16

func (d *Debugger) showMemory(args []string) error {
	addr, word, err := d.address(args[0])
	if err != nil {
		return err
	}
	if word != nil && !word.Called && forthmap.Cell(d.m, addr+4) == addr+forthmap.BodyOffset {
		addr += forthmap.BodyOffset // a variable's name means its data
	}
	count, err := optionalCount(args, 1, 16, maxShown)
	if addr &^= 3; err == nil {
		err = d.checkCell(addr)
	}
	if err != nil {
		return err
	}
	for end := min(addr+4*uint32(count), d.m.Size()); addr < end; addr += 16 {
		var cells, text []byte
		for at := addr; at < min(addr+16, end); at += 4 {
			x := forthmap.Cell(d.m, at)
			cells = fmt.Appendf(cells, " %08X", x)
			for shift := 0; shift < 32; shift += 8 {
				if text = append(text, byte(x>>shift)); text[len(text)-1]-' ' > '~'-' ' {
					text[len(text)-1] = '.'
				}
			}
		}
		d.printf("$%08X %-36s  %s", addr, cells, text)
	}
	return nil
}

func (d *Debugger) showCode(args []string) error {
	here := symbolic.Locate(d.m)
	addr := here
	word, whole := d.names.At(here)
	if len(args) > 0 {
		at, named, err := d.address(args[0])
		if err != nil {
			return err
		}
		if addr, whole = at, named != nil && len(args) == 1; whole {
			word, whole = d.names.At(at)
		}
	}
	count, err := optionalCount(args, 1, 8, maxShown)
	if err == nil {
		err = d.checkCell(addr)
	}
	if err != nil {
		return err
	}
	var cells []symbolic.Cell
	if whole {
		cells = symbolic.Code(d.m, word)
	}
	for ; !whole && count > 0 && addr < d.m.Size(); count-- {
		cells = append(cells, symbolic.ReadCell(d.m, addr))
		addr = cells[len(cells)-1].End
	}
	for _, cell := range cells {
		mark, name := "  ", ""
		if d.running && cell.Addr == here {
			mark = "=>"
		}
		if _, ok := d.names.At(cell.Addr); ok {
			name = fmt.Sprintf("%-16s ", d.names.Address(cell.Addr))
		}
		d.printf("%s $%08X  %s%s", mark, cell.Addr, name, d.names.Cell(cell))
	}
	return nil
}
