package gen

import (
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/routines"
	"github.com/beetlelab/beetle/isa"
)

// An instruction is the fast meaning of one opcode, for every portable engine.
//
// The generator checks the stacks, loads the inputs that are used, and stores
// the outputs that changed. All values are uint32. Besides its inputs, code may
// use operand (a literal or a static target) and here (EP past the operand).
type instruction struct {
	op      isa.Opcode
	stack   string // picture of the data stack; an output may be an expression without spaces
	returns string // likewise for the return stack
	access  access // how it uses the input called addr
	needs   string // a condition without which the reference does the cycle
	body    string // statements that run once every check has passed

	// If when is set and false, the instruction falls through, with these pictures.
	when, elseStack, elseReturns string

	jumpsTo string // operand, or an expression for a computed target
}

type access int

const (
	noAccess access = iota
	readsCell
	writesCell
	readsByte
	writesByte
)

const (
	truncatedDivision = "quot, rem := uint32(int32(x)/int32(y)), uint32(int32(x)%int32(y))"
	flooredDivision   = truncatedDivision + "\nif rem != 0 && int32(rem^y) < 0 { quot, rem = quot-1, rem+y }"
)

// An immediate form shares the entry of its long form.
var instructions = []instruction{
	{op: isa.Next},
	{op: isa.Dup, stack: "x -- x x"},
	{op: isa.Drop, stack: "x --"},
	{op: isa.Swap, stack: "x y -- y x"},
	{op: isa.Over, stack: "x y -- x y x"},
	{op: isa.Rot, stack: "x y z -- y z x"},
	{op: isa.MinusRot, stack: "x y z -- z x y"},
	{op: isa.Tuck, stack: "x y -- y x y"},
	{op: isa.Nip, stack: "x y -- y"},
	{op: isa.Pick, stack: "u -- x", needs: "uint(u) < s.Cells-sp/4-1", body: "x := *mem.Cell(sp + 4 + uint(u)*4)"},
	// A deep ROLL is too slow to pass for one unit of fuel.
	{op: isa.Roll, stack: "u --", needs: "u <= 32 && sp+uint(u)*4 <= s.SPMax", body: `
		p := sp + 4 + uint(u)*4
		x := *mem.Cell(p)
		for ; p > sp+4; p -= 4 { *mem.Cell(p) = *mem.Cell(p - 4) }
		*mem.Cell(p) = x`},
	{op: isa.QDup, when: "x != 0", stack: "x -- x x", elseStack: "x -- x"},
	{op: isa.ToR, stack: "x --", returns: "-- x"},
	{op: isa.RFrom, stack: "-- x", returns: "x --"},
	{op: isa.RFetch, stack: "-- x", returns: "x -- x"},

	{op: isa.Less, stack: "x y -- core.Flag(int32(x)<int32(y))"},
	{op: isa.Greater, stack: "x y -- core.Flag(int32(x)>int32(y))"},
	{op: isa.Equal, stack: "x y -- core.Flag(x==y)"},
	{op: isa.NotEqual, stack: "x y -- core.Flag(x!=y)"},
	{op: isa.ZeroLess, stack: "x -- uint32(int32(x)>>31)"},
	{op: isa.ZeroGreater, stack: "x -- core.Flag(int32(x)>0)"},
	{op: isa.ZeroEqual, stack: "x -- core.Flag(x==0)"},
	{op: isa.ZeroNotEqual, stack: "x -- core.Flag(x!=0)"},
	{op: isa.ULess, stack: "x y -- core.Flag(x<y)"},
	{op: isa.UGreater, stack: "x y -- core.Flag(x>y)"},

	{op: isa.Zero, stack: "-- 0"},
	{op: isa.One, stack: "-- 1"},
	{op: isa.MinusOne, stack: "-- 0xFFFFFFFF"},
	{op: isa.Cell, stack: "-- 4"},
	{op: isa.MinusCell, stack: "-- 0xFFFFFFFC"},
	// Adding in 64 bits stops the compiler from choosing, in some engines only, an
	// addition straight to memory, which is slow on a cell that was just stored.
	{op: isa.Plus, stack: "x y -- uint32(uint(x)+uint(y))"},
	{op: isa.Minus, stack: "x y -- x-y"},
	{op: isa.SwapMinus, stack: "x y -- y-x"},
	{op: isa.OnePlus, stack: "x -- uint32(uint(x)+1)"},
	{op: isa.OneMinus, stack: "x -- uint32(uint(x)-1)"},
	{op: isa.CellPlus, stack: "x -- uint32(uint(x)+4)"},
	{op: isa.CellMinus, stack: "x -- uint32(uint(x)-4)"},
	{op: isa.Star, stack: "x y -- x*y"},
	{op: isa.Slash, stack: "x y -- quot", needs: "y != 0", body: flooredDivision + "\n_ = rem"},
	{op: isa.Mod, stack: "x y -- rem", needs: "y != 0", body: flooredDivision + "\n_ = quot"},
	{op: isa.SlashMod, stack: "x y -- rem quot", needs: "y != 0", body: flooredDivision},
	{op: isa.USlashMod, stack: "x y -- x%y x/y", needs: "y != 0"},
	{op: isa.SSlashRem, stack: "x y -- rem quot", needs: "y != 0", body: truncatedDivision},
	{op: isa.TwoSlash, stack: "x -- uint32(int32(x)>>1)"},
	{op: isa.Cells, stack: "x -- x*4"},
	{op: isa.Abs, stack: "x -- uint32(max(int32(x),-int32(x)))"},
	{op: isa.Negate, stack: "x -- -x"},
	{op: isa.Max, stack: "x y -- uint32(max(int32(x),int32(y)))"},
	{op: isa.Min, stack: "x y -- uint32(min(int32(x),int32(y)))"},
	{op: isa.Invert, stack: "x -- ^x"},
	{op: isa.And, stack: "x y -- x&y"},
	{op: isa.Or, stack: "x y -- x|y"},
	{op: isa.Xor, stack: "x y -- x^y"},
	{op: isa.LShift, stack: "x u -- x<<u"},
	{op: isa.RShift, stack: "x u -- x>>u"},
	{op: isa.OneLShift, stack: "x -- x<<1"},
	{op: isa.OneRShift, stack: "x -- x>>1"},

	{op: isa.Fetch, stack: "addr -- x", access: readsCell, body: "x := *mem.Cell(uint(addr))"},
	{op: isa.Store, stack: "x addr --", access: writesCell, body: "*mem.Cell(uint(addr)) = x"},
	{op: isa.CFetch, stack: "addr -- x", access: readsByte, body: "x := uint32(*mem.Byte(uint(addr)))"},
	{op: isa.CStore, stack: "x addr --", access: writesByte, body: "*mem.Byte(uint(addr)) = byte(x)"},
	{op: isa.PlusStore, stack: "n addr --", access: writesCell, body: "*mem.Cell(uint(addr)) += n"},
	{op: isa.SPFetch, stack: "-- uint32(sp)"},
	{op: isa.SPStore, stack: "x -- x", needs: "x%4 == 0 && uint(x) >= s.SPMin && uint(x) <= s.SPMax", body: "sp = uint(x)"},
	{op: isa.RPFetch, stack: "-- uint32(rp)"},
	{op: isa.RPStore, stack: "x --", needs: "x%4 == 0 && uint(x) >= s.RPMin && uint(x) <= s.RPMax", body: "rp = uint(x)"},

	{op: isa.Branch, jumpsTo: "operand"},
	{op: isa.QBranch, when: "x == 0", jumpsTo: "operand", stack: "x --", elseStack: "x --"},
	{op: isa.Execute, stack: "xt --", returns: "-- here", jumpsTo: "xt"},
	{op: isa.FetchExecute, stack: "addr --", returns: "-- here", access: readsCell, body: "xt := *mem.Cell(uint(addr))", jumpsTo: "xt"},
	{op: isa.Call, returns: "-- here", jumpsTo: "operand"},
	{op: isa.Exit, returns: "back --", jumpsTo: "back"},
	{op: isa.Do, stack: "limit index --", returns: "-- limit index"},
	{
		op: isa.Loop, when: "index+1 != limit", jumpsTo: "operand",
		returns: "limit index -- limit index+1", elseReturns: "limit index --",
	},
	{
		op: isa.PlusLoop, body: "d := index - limit", when: "int32(((d+n)^d)&(d^n)) >= 0", jumpsTo: "operand",
		stack: "n --", returns: "limit index -- limit index+n", elseStack: "n --", elseReturns: "limit index --",
	},
	{op: isa.Unloop, returns: "limit index --"},
	{op: isa.J, stack: "-- j", returns: "j limit index -- j limit index"},
	{op: isa.Literal, stack: "-- operand"},
	{op: isa.Create, stack: "-- here"},
}

const (
	signedPair    = "d := int64(uint64(x) | uint64(y)<<32)\n"
	signedProduct = "d := int64(int32(x)) * int64(int32(y))\n"
	// The if is left open, as a check is.
	truncatedWide = "wide := d / int64(int32(z))\nif wide == int64(int32(wide)) && wide != -1<<31 {\n" +
		"quot, rem := uint32(wide), uint32(d)-uint32(wide)*z"
	flooredWide = truncatedWide + "\nif rem != 0 && int32(rem^z) < 0 { quot, rem = quot-1, rem+z }"
)

// arithmetic is the built-in routines that the fused engines do without leaving
// their loop. The routine's number is n.
var arithmetic = []instruction{
	{op: codecache.Arithmetic(routines.UMStar), stack: "x y n -- uint32(d) uint32(d>>32)", body: "d := uint64(x) * uint64(y)"},
	{op: codecache.Arithmetic(routines.MStar), stack: "x y n -- uint32(d) uint32(d>>32)", body: signedProduct},
	{
		op: codecache.Arithmetic(routines.UMSlashMod), stack: "x y z n -- x-quot*z quot", needs: "y < z",
		body: "quot := uint32((uint64(x) | uint64(y)<<32) / uint64(z))",
	},
	{op: codecache.Arithmetic(routines.SMSlashRem), stack: "x y z n -- rem quot", needs: "z != 0", body: signedPair + truncatedWide},
	{op: codecache.Arithmetic(routines.FMSlashMod), stack: "x y z n -- rem quot", needs: "z != 0", body: signedPair + flooredWide},
	{op: codecache.Arithmetic(routines.StarSlashMod), stack: "x y z n -- rem quot", needs: "z != 0", body: signedProduct + flooredWide},
	{op: codecache.Arithmetic(routines.StarSlash), stack: "x y z n -- quot", needs: "z != 0", body: signedProduct + flooredWide + "\n_ = rem"},
}
