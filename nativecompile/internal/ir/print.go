package ir

import (
	"fmt"
	"strings"

	"github.com/beetlelab/beetle/internal/native/masm"
)

var opNames = [...]string{
	Add: "add", Sub: "sub", And: "and", Or: "or", Xor: "xor", Mul: "mul", Shl: "shl", Shr: "shr", Sar: "sar",
	Div: "div", UDiv: "udiv", FloorDiv: "floordiv", MulHigh: "mulhigh", Flag: "flag", Select: "select", Copy: "copy",
	SlotAddress: "address", LoadSlot: "load", Load: "load", Pick: "pick", StoreSlot: "store", Store: "store",
	Check: "check", Guard: "guard", CheckStack: "checkstack", MoveStack: "move", Spend: "spend", Call: "call",
	CheckBlock: "checkblock", SetStack: "setstack", Wide: "wide", CallOut: "callout",
}

func (s Stack) String() string { return [...]string{"sp", "rp"}[s] }
func (s Slot) String() string  { return fmt.Sprintf("%v[%d]", s.Stack, s.Index) }

// String returns the name of v as an operand, with its register once it has one.
func (v *Value) String() string {
	switch {
	case v.Op == Const:
		return fmt.Sprint(v.Aux)
	case v.Reg != masm.NoReg:
		return fmt.Sprintf("v%d:r%d", v.ID, v.Reg)
	}
	return fmt.Sprintf("v%d", v.ID)
}

func (v *Value) definition() string {
	var parts []any
	if v.Op.hasResult() {
		parts = append(parts, v, "=")
	}
	parts = append(parts, opNames[v.Op])
	switch v.Op {
	case Flag, Select, Guard:
		parts = append(parts, v.X, v.Cond, v.Y)
	case SlotAddress, LoadSlot, MoveStack:
		parts = append(parts, v.Slot)
	case StoreSlot, Pick:
		parts = append(parts, v.Slot, v.X)
	case CheckStack:
		parts = append(parts, fmt.Sprintf("%v[%d:%d]", v.Slot.Stack, v.Extents[v.Slot.Stack].Low, v.Extents[v.Slot.Stack].High))
	case Wide:
		parts = append(parts, masm.WideOp(v.Aux))
		visitor(func(operand **Value) { parts = append(parts, *operand) }).each(&v.X, &v.Y)
	case Spend:
		parts = append(parts, v.Aux)
	case MulHigh:
		parts = append(parts, v.X, uint32(v.Aux), v.Shift)
	case Check:
		parts = append(parts, [...]string{"nothing", "read", "unmarked", "write"}[v.Needs], v.X)
	default:
		visitor(func(operand **Value) { parts = append(parts, *operand) }).each(&v.X, &v.Y)
	}
	if (v.Op == Load || v.Op == Store || v.Op == Check) && v.Width == masm.U8 {
		parts = append(parts, "byte")
	}
	if v.Exit != nil {
		parts = append(parts, v.Exit)
	}
	return fmt.Sprintln(parts...)
}

func (e *Exit) String() string {
	text := fmt.Sprintf("exit(EP=%Xh", e.EP)
	if e.Target != nil {
		text = fmt.Sprintf("exit(to %v", e.Target)
	}
	for _, item := range e.Items {
		text += fmt.Sprintf(" %v=%v", item.Slot, item.Value)
	}
	return text + ")"
}

func (b *Block) String() string { return fmt.Sprintf("b%d", b.ID) }

func (f *Func) String() string {
	var text strings.Builder
	for _, b := range f.Blocks {
		fmt.Fprintf(&text, "%v%v:\n", b, b.Phis)
		for _, v := range b.Values {
			text.WriteString("  " + v.definition())
		}
		switch b.End {
		case Jump:
			fmt.Fprintf(&text, "  jump %v%v\n", b.Succs[0], b.Args)
		case If:
			fmt.Fprintf(&text, "  if %v %v %v %v\n", b.X, b.Cond, b.Y, b.Succs)
		case Overflow:
			fmt.Fprintf(&text, "  if %v + %v overflows %v\n", b.X, b.Y, b.Succs)
		case Return:
			text.WriteString("  return\n")
		case Leave:
			fmt.Fprintf(&text, "  %v\n", b.Exit)
		}
	}
	return text.String()
}
