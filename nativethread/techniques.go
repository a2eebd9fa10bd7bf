package nativethread

import "github.com/beetlelab/beetle/internal/native/masm"

// A technique is a kind of token and the NEXT that goes with it.
type technique struct {
	width int // of a token, in bytes
	// token stands for the primitive at p.
	token func(p place) uint64
	// dispatch is the rest of NEXT, once ip is at the next token.
	dispatch func(r *registers)
	// baseIsTable says that the base register points at the table, not the code.
	baseIsTable bool
	// For descriptions: what the thread holds, and the names of the table and of one entry.
	holds, via, entry string
}

// A place is the ways of naming one primitive.
type place struct {
	opcode    uint8
	offset    int    // from the start of the code
	address   uint64 // of its code
	codeField uint64 // the address of a cell that holds address
}

// paragraph is the alignment of primitives, in every technique alike.
const paragraph = 16

var tokenThreading = technique{
	holds: "one-byte tokens, which index a table", via: "table", entry: "table entry",
	width: 1,
	token: func(p place) uint64 { return uint64(p.opcode) },
	dispatch: func(r *registers) {
		r.Load(masm.U8, r.w, r.ip.At(0))
		r.JumpMem(r.base.At(0).Plus(r.w, 3))
	},
	baseIsTable: true,
}

var segmentThreading = technique{
	holds: "16-bit paragraph numbers: the code is at base + 16×number",
	width: 2,
	token: func(p place) uint64 { return uint64(p.offset / paragraph) },
	dispatch: func(r *registers) {
		r.Load(masm.U16, r.w, r.ip.At(0))
		r.Op(masm.Shl, r.w, r.w, masm.Imm(4))
		r.Address(r.w, r.base.At(0).Plus(r.w, 0))
		r.JumpReg(r.w)
	},
}

var indirectThreading = technique{
	holds: "addresses of code fields, which hold the addresses of code", via: "code field", entry: "code field",
	width: 8,
	token: func(p place) uint64 { return p.codeField },
	dispatch: func(r *registers) {
		r.Load(masm.Ptr, r.w, r.ip.At(0))
		r.JumpMem(r.w.At(0))
	},
}

var directThreading = technique{
	holds:    "addresses of code",
	width:    8,
	token:    func(p place) uint64 { return p.address },
	dispatch: func(r *registers) { r.JumpMem(r.ip.At(0)) },
}
