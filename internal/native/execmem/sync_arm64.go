//go:build !windows

package execmem

// syncInstructions makes the instruction cache see code, which must not be empty.
func syncInstructions(code []byte)
