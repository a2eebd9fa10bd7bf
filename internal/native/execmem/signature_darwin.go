package execmem

import (
	"encoding/binary"
	"os"
	"strings"
	"syscall"
	"unsafe"
)

var ownSignature signature = kernelSignature{}

type kernelSignature struct{}

func (kernelSignature) flags() (uint32, error) {
	const status = 0 // CS_OPS_STATUS
	answer, err := csops(status, 4)
	return binary.NativeEndian.Uint32(answer), err
}

func (kernelSignature) entitlements() (string, error) {
	const entitlementsBlob, headerSize = 7, 8 // CS_OPS_ENTITLEMENTS_BLOB
	answer, err := csops(entitlementsBlob, 64<<10)
	return strings.TrimRight(string(answer[headerSize:]), "\x00"), err
}

// csops asks the kernel about this process's signature. Neither the standard
// library nor x/sys wraps the call.
func csops(operation uintptr, size int) ([]byte, error) {
	answer := make([]byte, size)
	// Safe: the kernel writes at most size bytes, and only during the call.
	_, _, errno := syscall.Syscall6(syscall.SYS_CSOPS, uintptr(os.Getpid()), operation, uintptr(unsafe.Pointer(&answer[0])), uintptr(size), 0, 0)
	if errno != 0 {
		return answer, os.NewSyscallError("csops", errno)
	}
	return answer, nil
}
