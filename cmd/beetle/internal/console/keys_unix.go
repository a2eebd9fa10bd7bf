//go:build linux || darwin || freebsd || netbsd || openbsd

package console

import "golang.org/x/sys/unix"

// giveSingleKeys differs from raw mode in that Ctrl-C and line ends work as before.
func giveSingleKeys(fd int) error {
	mode, err := unix.IoctlGetTermios(fd, getMode)
	if err != nil {
		return err
	}
	mode.Lflag &^= unix.ICANON | unix.ECHO
	mode.Cc[unix.VMIN], mode.Cc[unix.VTIME] = 1, 0
	return unix.IoctlSetTermios(fd, setMode, mode)
}
