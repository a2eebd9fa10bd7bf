package ir

import "github.com/beetlelab/beetle/internal/native/masm"

// Pin does the range check of each aligned constant address below limit at compile
// time. It returns the end of the highest such address: while the code lives, the
// stacks must stay above that.
func Pin(f *Func, limit uint32) (top uint32) {
	f.rewrite(func(_ *Block, v *Value) *Value {
		if v.Op != Check || !v.X.IsConst() {
			return v
		}
		if addr := uint32(v.X.Aux); addr < limit && (addr%4 == 0 || v.Width == masm.U8) {
			top = max(top, addr&^3+4)
			if v.Needs &^= InRange; v.Needs == 0 {
				return nil
			}
		}
		return v
	})
	return top
}
