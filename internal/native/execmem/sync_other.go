//go:build !arm64 && !windows

package execmem

// On amd64 the instruction cache follows writes by itself.
func syncInstructions([]byte) {}
