//go:build !amd64 && !arm64

package execmem

const supportedArch = false

func call(_, _ uintptr) { panic("execmem: New makes no region on this architecture") }
