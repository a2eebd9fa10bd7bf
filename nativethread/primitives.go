package nativethread

import (
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/internal/native/masm"
	"github.com/beetlelab/beetle/isa"
)

// A template writes the meaning of one instruction, after the checks on the
// stacks and before NEXT.
type template func(b *body)

// templates serve every variant on both architectures.
var templates = [isa.Count]template{
	isa.Next:     func(*body) {},
	isa.Dup:      func(b *body) { b.replace(0, b.item(0)) },
	isa.Drop:     func(b *body) { b.replace(1) },
	isa.Swap:     func(b *body) { b.replace(2, b.item(0), b.item(1)) },
	isa.Over:     func(b *body) { b.replace(0, b.item(1)) },
	isa.Rot:      func(b *body) { b.replace(3, b.item(1), b.item(0), b.item(2)) },
	isa.MinusRot: func(b *body) { b.replace(3, b.item(0), b.item(2), b.item(1)) },
	isa.Tuck:     func(b *body) { y := b.item(0); b.replace(2, y, b.item(1), y) },
	isa.Nip:      func(b *body) { b.replace(2, b.item(0)) },
	isa.Pick:     pick,
	isa.Roll:     roll,
	isa.QDup:     dupUnlessZero,
	isa.ToR:      func(b *body) { b.pushReturn(b.item(0).Arg()); b.replace(1) },
	isa.RFrom:    func(b *body) { b.replace(0, b.loaded(b.RP.At(0))); b.popReturn(1) },
	isa.RFetch:   func(b *body) { b.replace(0, b.loaded(b.RP.At(0))) },
	isa.J:        func(b *body) { b.replace(0, b.loaded(b.RP.At(8))) },
	isa.Do:       func(b *body) { b.pushReturn(b.item(1).Arg(), b.item(0).Arg()); b.replace(2) },
	isa.Unloop:   func(b *body) { b.popReturn(2) },

	isa.Less:         func(b *body) { compare(b, masm.LT) },
	isa.Greater:      func(b *body) { compare(b, masm.GT) },
	isa.Equal:        func(b *body) { compare(b, masm.EQ) },
	isa.NotEqual:     func(b *body) { compare(b, masm.NE) },
	isa.ULess:        func(b *body) { compare(b, masm.LO) },
	isa.UGreater:     func(b *body) { compare(b, masm.HI) },
	isa.ZeroLess:     func(b *body) { withConstant(b, masm.Sar, 31) },
	isa.ZeroGreater:  func(b *body) { compareWithZero(b, masm.GT) },
	isa.ZeroEqual:    func(b *body) { compareWithZero(b, masm.EQ) },
	isa.ZeroNotEqual: func(b *body) { compareWithZero(b, masm.NE) },

	isa.Zero:      func(b *body) { b.push(masm.Imm(0)) },
	isa.One:       func(b *body) { b.push(masm.Imm(1)) },
	isa.MinusOne:  func(b *body) { b.push(masm.Imm(-1)) },
	isa.Cell:      func(b *body) { b.push(masm.Imm(4)) },
	isa.MinusCell: func(b *body) { b.push(masm.Imm(-4)) },
	isa.Literal:   func(b *body) { b.push(b.literal()) },

	isa.Plus:      func(b *body) { dyadic(b, masm.Add, 1, 0) },
	isa.Minus:     func(b *body) { dyadic(b, masm.Sub, 1, 0) },
	isa.SwapMinus: func(b *body) { dyadic(b, masm.Sub, 0, 1) },
	isa.Star:      func(b *body) { dyadic(b, masm.Mul, 1, 0) },
	isa.And:       func(b *body) { dyadic(b, masm.And, 1, 0) },
	isa.Or:        func(b *body) { dyadic(b, masm.Or, 1, 0) },
	isa.Xor:       func(b *body) { dyadic(b, masm.Xor, 1, 0) },
	isa.LShift:    func(b *body) { dyadic(b, masm.Shl, 1, 0) },
	isa.RShift:    func(b *body) { dyadic(b, masm.Shr, 1, 0) },
	isa.OnePlus:   func(b *body) { withConstant(b, masm.Add, 1) },
	isa.OneMinus:  func(b *body) { withConstant(b, masm.Add, -1) },
	isa.CellPlus:  func(b *body) { withConstant(b, masm.Add, 4) },
	isa.CellMinus: func(b *body) { withConstant(b, masm.Add, -4) },
	isa.TwoSlash:  func(b *body) { withConstant(b, masm.Sar, 1) },
	isa.Cells:     func(b *body) { withConstant(b, masm.Shl, 2) },
	isa.Invert:    func(b *body) { withConstant(b, masm.Xor, -1) },
	isa.OneLShift: func(b *body) { withConstant(b, masm.Shl, 1) },
	isa.OneRShift: func(b *body) { withConstant(b, masm.Shr, 1) },
	isa.Negate:    func(b *body) { x := b.item(0); b.Negate(x, x); b.replace(1, x) },
	isa.Abs:       absolute,
	isa.Max:       func(b *body) { choose(b, masm.GT) },
	isa.Min:       func(b *body) { choose(b, masm.LT) },
	isa.Slash:     func(b *body) { _, quotient := divideFloored(b); b.replace(2, quotient) },
	isa.Mod:       func(b *body) { remainder, _ := divideFloored(b); b.replace(2, remainder) },
	isa.SlashMod:  func(b *body) { remainder, quotient := divideFloored(b); b.replace(2, remainder, quotient) },
	isa.USlashMod: func(b *body) { remainder, quotient, _ := divide(b, masm.UDiv); b.replace(2, remainder, quotient) },
	isa.SSlashRem: func(b *body) { remainder, quotient, _ := divide(b, masm.Div); b.replace(2, remainder, quotient) },

	isa.Fetch:     func(b *body) { b.replace(1, fetch(b, masm.U32)) },
	isa.CFetch:    func(b *body) { b.replace(1, fetch(b, masm.U8)) },
	isa.Store:     func(b *body) { store(b, masm.U32) },
	isa.CStore:    func(b *body) { store(b, masm.U8) },
	isa.PlusStore: plusStore,
	isa.SPFetch:   func(b *body) { pushPointer(b, b.SP) },
	isa.RPFetch:   func(b *body) { pushPointer(b, b.RP) },
	isa.SPStore:   setSP,
	isa.RPStore:   func(b *body) { b.Address(b.RP, newPointer(b, jit.RPMin, jit.RPMax)); b.replace(1) },

	isa.Branch:       func(b *body) { b.spend(); b.jump() },
	isa.QBranch:      branchIfZero,
	isa.Call:         func(b *body) { b.spend(); b.pushReturn(b.here()); b.jump() },
	isa.Execute:      func(b *body) { execute(b, b.item(0)) },
	isa.FetchExecute: func(b *body) { execute(b, fetch(b, masm.U32)) },
	isa.Exit:         func(b *body) { b.exit(b, b.loaded(b.RP.At(0))) },
	isa.Loop:         loop,
	isa.PlusLoop:     plusLoop,
}

// write checks the stacks, and then writes op's template.
func write(r *registers, s site, op isa.Opcode) {
	b := &body{registers: r, site: s}
	info, _ := op.Info()
	switch op {
	case isa.QDup:
		b.dataRoom(1)
	case isa.SPStore:
	default:
		b.dataRoom(info.Out - info.In)
	}
	if info.RIn > 0 {
		b.returnRoom(-info.RIn)
	} else {
		b.returnRoom(info.ROut)
	}
	templates[op](b)
}
