//go:build amd64 || arm64

package execmem

const supportedArch = true

// call enters code with data in the first of masm's registers. An assembly
// function may clobber any register, so the code need only restore the stack.
func call(code, data uintptr)
