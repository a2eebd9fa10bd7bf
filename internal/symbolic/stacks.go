package symbolic

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/machine"
)

func decimal(x uint32) string { return strconv.Itoa(int(int32(x))) }

// DataStack shows the depth above base and up to most items, the top one last.
func DataStack(m *machine.Machine, base uint32, most int32) string {
	return stack(m, m.SP, base, most, decimal)
}

// ReturnStack is like [DataStack], and names the return addresses.
func (n Names) ReturnStack(m *machine.Machine, base uint32, most int32) string {
	return stack(m, m.RP, base, most, func(x uint32) string {
		if followsCall(m, x) {
			return n.Address(x)
		}
		return decimal(x)
	})
}

func stack(m *machine.Machine, pointer, base uint32, most int32, show func(uint32) string) string {
	depth := int32(base-pointer) / 4
	items := []string{fmt.Sprintf("<%d>", depth)}
	if depth > most {
		items = append(items, "...")
	}
	for i := min(depth, most) - 1; i >= 0; i-- {
		items = append(items, show(forthmap.Cell(m, pointer+4*uint32(i))))
	}
	return strings.Join(items, " ")
}

// followsCall tells a likely return address from a loop index or a local.
func followsCall(m *machine.Machine, addr uint32) bool {
	for back := uint32(4); back <= 20 && back <= addr && addr%4 == 0 && addr < m.Size(); back += 4 {
		if cell := ReadCell(m, addr-back); cell.End == addr && cell.Instructions[len(cell.Instructions)-1].Calls() {
			return true
		}
	}
	return false
}
