//go:build !unix

package atomicfile

import (
	"io/fs"
	"os"
)

func inheritOwner(*os.File, fs.FileInfo) bool { return true }
