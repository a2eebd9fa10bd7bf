//go:build !(linux || darwin || freebsd || netbsd || openbsd)

package console

// giveSingleKeys does nothing here, so keys are ready only once their line is.
func giveSingleKeys(int) error { return nil }
