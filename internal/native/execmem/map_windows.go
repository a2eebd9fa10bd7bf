package execmem

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

func reserve(size int) ([]byte, error) {
	address, err := windows.VirtualAlloc(0, uintptr(size), windows.MEM_RESERVE, windows.PAGE_NOACCESS)
	if err != nil {
		return nil, err
	}
	// Safe: the address is outside Go's heap, and size bytes long.
	return unsafe.Slice((*byte)(unsafe.Add(nil, address)), size), nil
}

func release(mapping []byte) error {
	return windows.VirtualFree(uintptr(AddressOf(mapping)), 0, windows.MEM_RELEASE)
}

func makeWritable(pages []byte) error {
	// Committing a page that is already committed keeps its contents.
	if _, err := windows.VirtualAlloc(uintptr(AddressOf(pages)), uintptr(len(pages)), windows.MEM_COMMIT, windows.PAGE_READWRITE); err != nil {
		return err
	}
	return protect(pages, windows.PAGE_READWRITE)
}

func makeExecutable(pages []byte) error { return protect(pages, windows.PAGE_EXECUTE_READ) }

func protect(pages []byte, protection uint32) error {
	var old uint32
	return windows.VirtualProtect(uintptr(AddressOf(pages)), uintptr(len(pages)), protection, &old)
}

var flushInstructionCache = windows.NewLazySystemDLL("kernel32.dll").NewProc("FlushInstructionCache")

func syncInstructions(code []byte) {
	// It fails only for a bad process or range.
	_, _, _ = flushInstructionCache.Call(uintptr(windows.CurrentProcess()), uintptr(AddressOf(code)), uintptr(len(code)))
}
