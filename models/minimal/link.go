package minimal

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// An image is a program in the minimal machine's memory.
type image struct {
	cells   []uint32
	entry   uint32
	opcodes [origin]bool // the instructions that this machine has
	words   []*word
	starts  []uint32 // of each word, and then the end of the last
}

func (p *Program) link(promoted []string) (*image, error) {
	im := &image{cells: make([]uint32, origin/cellSize), words: p.words, starts: []uint32{origin}}
	for op := range primitives {
		im.opcodes[op+1] = true
	}
	for _, name := range promoted {
		op := opcode(strings.ToLower(name))
		if op < primitives {
			return nil, fmt.Errorf("%q is not a derived word that can be promoted", name)
		}
		im.opcodes[op+1] = true
	}
	calls := map[*word]uint32{}
	for i, w := range p.words {
		im.entry, calls[w] = im.starts[i], im.starts[i]
		if op := uint32(opcode(w.name) + 1); w.derived && im.opcodes[op] {
			calls[w] = op
		}
		im.starts = append(im.starts, im.starts[i]+uint32(len(w.cells))*cellSize)
	}
	for i, w := range p.words {
		for _, c := range w.cells {
			switch {
			case c.primitive != "":
				c.data = uint32(opcode(c.primitive) + 1)
			case c.callee != nil:
				c.data = calls[c.callee]
			case c.target != nil:
				c.data = im.starts[i] + uint32(*c.target)*cellSize
			}
			im.cells = append(im.cells, c.data)
		}
	}
	return im, nil
}

// wordAt returns an index in words, or -1.
func (im *image) wordAt(addr uint32) int {
	i := sort.Search(len(im.starts), func(i int) bool { return im.starts[i] > addr }) - 1
	if i == len(im.words) {
		return -1
	}
	return i
}

func (im *image) place(addr uint32) string {
	switch i := im.wordAt(addr); {
	case i < 0:
		return fmt.Sprint(int32(addr))
	case addr == im.starts[i]:
		return im.words[i].name
	default:
		return fmt.Sprintf("%s+%d", im.words[i].name, addr-im.starts[i])
	}
}

// blame names a place, and the innermost of the program's own words that led there.
func (im *image) blame(addr uint32, returns []uint32) string {
	if i := im.wordAt(addr); i < 0 || im.words[i].derived {
		for _, back := range slices.Backward(returns) {
			if caller := im.wordAt(back); caller >= 0 && !im.words[caller].derived {
				return fmt.Sprintf("%s, under %s", im.place(addr), im.words[caller].name)
			}
		}
	}
	return im.place(addr)
}

// Beetle returns the program as bForth, to be loaded and entered at
// [machine.Origin]. It halts with the top of the stack, or with an exception's code.
//
// Apart from setting up and halting it uses only the same instructions, with
// AND INVERT for NAND, and the NEXT that ends a cell.
func (p *Program) Beetle() ([]uint32, error) {
	var text strings.Builder
	numbers := map[*word]int{}
	fmt.Fprintf(&text, "(LITERAL) stop 0 !  SP@ %d - SP!  0  CALL w%d_0\nstop: HALT\n", cellSize*maxDepth, len(p.words)-1)
	for i, w := range p.words {
		numbers[w] = i
		targets := map[int]bool{0: true}
		for _, c := range w.cells {
			if c.target != nil {
				targets[*c.target] = true
			}
		}
		for j, c := range w.cells {
			if targets[j] {
				fmt.Fprintf(&text, "w%d_%d: ", i, j)
			}
			switch {
			case c.primitive == "nand":
				text.WriteString("AND INVERT\n")
			case c.primitive != "":
				text.WriteString(c.primitive + "\n")
			case c.callee != nil:
				fmt.Fprintf(&text, "CALL w%d_0\n", numbers[c.callee])
			case c.target != nil:
				fmt.Fprintf(&text, ".cell w%d_%d\n", i, *c.target)
			default:
				fmt.Fprintf(&text, ".cell %d\n", c.data)
			}
		}
	}
	return isa.Assemble(text.String(), machine.Origin)
}
