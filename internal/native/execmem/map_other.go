//go:build !linux && !darwin && !windows

package execmem

import (
	"errors"
	"runtime"
)

var errSystem = errors.New("machine code is run only on Linux, macOS and Windows, not on " + runtime.GOOS)

func reserve(int) ([]byte, error) { return nil, errSystem }
func release([]byte) error        { return errSystem }
func makeWritable([]byte) error   { return errSystem }
func makeExecutable([]byte) error { return errSystem }
