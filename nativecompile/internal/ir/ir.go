// Package ir is the compiler's intermediate form, and the passes that improve it.
//
// It is static single assignment (SSA). A block lists its phis, and each jump to it
// carries their arguments. Stack items are values; the stacks in memory are brought
// up to date only at calls and by an [Exit].
package ir

import (
	"github.com/beetlelab/beetle/internal/native/masm"
	"github.com/beetlelab/beetle/nativecompile/internal/slab"
)

// A Stack is Data or Returns.
type Stack uint8

// The stacks.
const (
	Data Stack = iota
	Returns
)

// A Slot is a cell of a stack, by its distance in cells from that stack's register.
type Slot struct {
	Stack Stack
	Index int
}

// An Extent is the slots from Low up to, but not including, High.
type Extent struct{ Low, High int }

// An Op says what a value is or does. X and Y are its operands.
type Op uint8

// The operations. Those up to UDiv are masm's.
const (
	Add Op = iota
	Sub
	And
	Or
	Xor
	Mul
	Shl
	Shr
	Sar
	_
	Div
	UDiv
	FloorDiv    // for LowerDivision to expand
	MulHigh     // X × Aux, unsigned, shifted right by Shift
	Flag        // X Cond Y
	Select      // X if X Cond Y, else Y
	Wide        // the masm.WideOp in Aux; a 64-bit result is used only by another of these
	Copy        // X, in a register
	Const       // Aux; in no block
	Phi         // in Block.Phis
	SlotAddress // the Beetle address of Slot
	LoadSlot
	Load // at X, which has been checked

	// The rest have effects.
	Pick       // the data-stack item X cells beyond the one after Slot, or else Exit
	StoreSlot  // X
	Store      // Y at X
	Check      // Exit unless X is good for the accesses in Needs
	CheckBlock // Exit unless the Aux bytes at X are aligned and below the stacks; with Untranslated, unless they are unmarked
	Guard      // Exit if X Cond Y
	CheckStack // Exit unless Extents[Slot.Stack] is within that stack's limits
	SetStack   // points a stack's register at X; or Exit, if X is unaligned or CheckStack would then fail
	MoveStack  // adds Slot.Index cells to a stack's register
	Spend      // takes Aux from the fuel; with an Exit, goes there if that leaves it negative
	Call       // the word at X, which should return to Aux
	CallOut    // Exit, to a routine; Go may then resume, with the top of the data stack at Slot
)

// Needs is what a Check has to establish.
type Needs uint8

// The needs.
const (
	InRange      Needs = 1 << iota // aligned, in memory, and not a stack item that may be in a register
	Untranslated                   // for a write
)

// A Value is an operation and its result, if it has one.
type Value struct {
	ID    int
	Op    Op
	X, Y  *Value
	Aux   int32
	Shift uint8
	Cond  masm.Cond
	Width masm.Width
	Needs Needs
	Slot  Slot
	// Extents are the slots that may be in registers, for each stack.
	Extents [2]*Extent
	Exit    *Exit
	Reg     masm.Reg

	replacement *Value
}

// An Exit is a side exit, with the state that deoptimising needs. It writes the
// items, moves the stack registers to the depths, and spends the cycles.
type Exit struct {
	Items  []Item
	Depths [2]int
	Cycles int
	// With a Target, the machine goes on by fetching there. Without, it is just
	// before an instruction, with these registers.
	Target *Value
	EP, A  uint32
	// Onwards asks for the Target's compiled code, if it has any.
	Onwards bool
}

// An Item is a stack item whose cell in memory is out of date.
type Item struct {
	Slot  Slot
	Value *Value
}

// An End is how a block ends.
type End uint8

// The ends.
const (
	Jump     End = iota // to Succs[0], with Args for its phis
	If                  // to Succs[0] if X Cond Y, else to Succs[1]; neither has another predecessor
	Overflow            // likewise, if X + Y overflows
	Return              // by a machine return, with the stacks up to date
	Leave               // by Exit
)

// A Block is straight-line code.
type Block struct {
	ID     int
	Phis   []*Value
	Values []*Value

	End    End
	X, Y   *Value
	Cond   masm.Cond
	Succs  []*Block
	Args   []*Value
	Exit   *Exit
	Cycles int32 // that a Return spends

	Header bool // of a loop
	Cold   bool // seldom run, so placed after the rest
}

// A Func is a region. Its blocks start with the entry, and each follows those
// that lead to it, except round a loop.
type Func struct {
	Blocks []*Block
	// Frugal turns off the optimisations that lengthen live ranges, to save registers.
	Frugal bool

	values, blocks int
	constants      map[int32]*Value
	memory
}

// memory is where the parts of a Func live.
type memory struct {
	valueSlab  slab.Slab[Value]
	blockSlab  slab.Slab[Block]
	valueLists slab.Slab[*Value]
	blockLists slab.Slab[*Block]
	exits      slab.Slab[Exit]
	items      slab.Slab[Item]
	facts      slab.Slab[fact]
	words      slab.Slab[uint64]
	byValue    slab.Slab[[]*Value]
	byBlock    slab.Slab[[]*Block]
	spare      []*Value
}

// Reset empties f, and ends the life of all that it has made.
func (f *Func) Reset() {
	slab.Reset(&f.valueSlab, &f.blockSlab, &f.valueLists, &f.blockLists, &f.exits, &f.items, &f.facts, &f.words, &f.byValue, &f.byBlock)
	clear(f.constants)
	f.Blocks, f.Frugal, f.values, f.blocks = f.Blocks[:0], false, 0, 0
}

// NewBlock returns a block that is not yet in Blocks.
func (f *Func) NewBlock() *Block {
	f.blocks++
	return f.blockSlab.New(Block{ID: f.blocks - 1})
}

// BlockIDs returns a number above the ID of every block.
func (f *Func) BlockIDs() int { return f.blocks }

// Link gives b its successors.
func (f *Func) Link(b *Block, succs ...*Block) { b.Succs = f.blockLists.Append(nil, succs...) }

// NewExit returns an exit with room for so many items.
func (f *Func) NewExit(e Exit, items int) *Exit {
	e.Items = f.items.Empty(items)
	return f.exits.New(e)
}

// New numbers a value that is not yet in a block.
func (f *Func) New(v Value) *Value {
	v.ID, v.Reg = f.values, masm.NoReg
	f.values++
	return f.valueSlab.New(v)
}

// Const returns the one value for x.
func (f *Func) Const(x int32) *Value {
	v := f.constants[x]
	if v == nil {
		if f.constants == nil {
			f.constants = make(map[int32]*Value)
		}
		v = f.New(Value{Op: Const, Aux: x})
		f.constants[x] = v
	}
	return v
}

// Add appends a new value to b.
func (f *Func) Add(b *Block, v Value) *Value {
	added := f.New(v)
	b.Values = f.Append(b.Values, added)
	return added
}

// Append appends v to one of the lists of a block.
func (f *Func) Append(list []*Value, v *Value) []*Value {
	if len(list) < cap(list) {
		return append(list, v)
	}
	return append(append(f.valueLists.Empty(2*len(list)+6), list...), v)
}

// IsConst reports whether v is a constant; v may be nil.
func (v *Value) IsConst() bool { return v != nil && v.Op == Const }

func (v *Value) is(x int32) bool { return v.IsConst() && v.Aux == x }

func (op Op) hasEffect() bool { return op >= Pick }
func (op Op) hasResult() bool { return op <= Pick }
