package library

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// A Routine is one entry of a library file.
type Routine struct {
	Number uint32 // what a program gives to LIB
	Code   []byte // a WebAssembly module
}

// Limits on a library.
const (
	MaxFileSize = 64 << 20
	MaxRoutines = 4096
)

const magic = "BEETLE\xFF"

// Read returns the routines in a library file of either byte order.
func Read(r io.Reader) ([]Routine, error) {
	file, err := io.ReadAll(io.LimitReader(r, MaxFileSize+1))
	if err != nil {
		return nil, err
	}
	rest, ok := bytes.CutPrefix(file, []byte(magic))
	switch {
	case !ok:
		return nil, errors.New("not a Beetle library: it does not start with BEETLE and the byte FFh")
	case len(file) > MaxFileSize:
		return nil, errTooLarge
	case len(rest) < 5:
		return nil, errors.New("the library ends within its header")
	case rest[0] > 1:
		return nil, fmt.Errorf("not a Beetle library: its byte order is %d, not 0 or 1", rest[0])
	}
	order := [2]binary.ByteOrder{binary.LittleEndian, binary.BigEndian}[rest[0]]
	count := order.Uint32(rest[1:])
	if count > MaxRoutines {
		return nil, tooMany(uint64(count))
	}
	var routines []Routine
	for rest = rest[5:]; len(routines) < int(count); {
		if len(rest) < 8 {
			return nil, fmt.Errorf("the library is cut short: its header gives %d routines, but it holds %d", count, len(routines))
		}
		number, length := order.Uint32(rest), uint64(order.Uint32(rest[4:]))
		padded := (length + 3) &^ 3
		if rest = rest[8:]; padded > uint64(len(rest)) {
			return nil, fmt.Errorf("the library is cut short: routine %d needs %d bytes, but %d are left", number, padded, len(rest))
		}
		routines, rest = append(routines, Routine{number, rest[:length:length]}), rest[padded:]
	}
	if len(rest) > 0 {
		return nil, fmt.Errorf("the library has %d bytes after its last routine", len(rest))
	}
	return routines, nil
}

var errTooLarge = fmt.Errorf("the library is larger than the limit of %d MiB", MaxFileSize>>20)

func tooMany(count uint64) error {
	return fmt.Errorf("the library has %d routines, and the limit is %d", count, MaxRoutines)
}

// Write writes routines as a library file.
func Write(w io.Writer, routines []Routine, bigEndian bool) error {
	if len(routines) > MaxRoutines {
		return tooMany(uint64(len(routines)))
	}
	var order binary.AppendByteOrder = binary.LittleEndian
	file := []byte(magic + "\x00")
	if bigEndian {
		order, file[len(magic)] = binary.BigEndian, 1
	}
	file = order.AppendUint32(file, uint32(len(routines)))
	for _, r := range routines {
		file = order.AppendUint32(order.AppendUint32(file, r.Number), uint32(len(r.Code)))
		file = append(append(file, r.Code...), make([]byte, -len(r.Code)&3)...)
		if len(file) > MaxFileSize {
			return errTooLarge
		}
	}
	_, err := w.Write(file)
	return err
}
