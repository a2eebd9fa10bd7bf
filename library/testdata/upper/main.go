// Upper is a library routine in Go: ( addr u -- ) puts a string in upper case.
package main

import (
	"bytes"
	"unsafe"
)

//go:wasmimport beetle pop
func pop() uint32

//go:wasmimport beetle read
func read(addr uint32, buffer unsafe.Pointer, length uint32)

//go:wasmimport beetle write
func write(addr uint32, buffer unsafe.Pointer, length uint32)

//go:wasmexport run
func run() int32 {
	length, addr := pop(), pop()
	text := make([]byte, length)
	read(addr, unsafe.Pointer(unsafe.SliceData(text)), length)
	write(addr, unsafe.Pointer(unsafe.SliceData(bytes.ToUpper(text))), length)
	return 0
}

func main() {}
