//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

// inheritOwner reports whether file now has the group of earlier. Only root can keep another's ownership.
func inheritOwner(file *os.File, earlier fs.FileInfo) bool {
	stat, ok := earlier.Sys().(*syscall.Stat_t)
	return ok && (file.Chown(int(stat.Uid), int(stat.Gid)) == nil || file.Chown(-1, int(stat.Gid)) == nil)
}
