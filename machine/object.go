package machine

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// The ways in which loading or saving fails. The paper numbers them -1, -2 and -3.
var (
	ErrDoesNotFit = errors.New("object module does not fit in memory")
	ErrBadHeader  = errors.New("not a Beetle object module")
	ErrTruncated  = errors.New("object module is cut short or unreadable")
)

const (
	objectMagic      = "BEETLE\x00"
	objectHeaderSize = len(objectMagic) + 1 + cellSize
	maxShebangLine   = 4096
	trustedCells     = 1 << 16 // allocated on the header's word alone
)

// IsObject reports whether a file that starts with prefix claims to be an
// object module. The first 8 KiB are always enough to tell.
func IsObject(prefix []byte) bool {
	if bytes.HasPrefix(prefix, []byte("#!")) {
		_, prefix, _ = bytes.Cut(prefix, []byte("\n"))
	}
	return bytes.HasPrefix(prefix, []byte(objectMagic))
}

// ReadObject returns the cells of an object module of either byte order. A
// first line that starts with #! is skipped. Beyond 256 KiB, memory is
// allocated only as cells arrive, so a false length in the header costs little.
func ReadObject(r io.Reader) ([]uint32, error) { return readObject(r, MaxMemory/cellSize) }

func readObject(r io.Reader, room uint32) ([]uint32, error) {
	input := bufio.NewReaderSize(r, maxShebangLine)
	order, count, err := readObjectHeader(input)
	if err != nil {
		return nil, err
	}
	if count > room {
		return nil, fmt.Errorf("%w: its header gives %d cells, and there is room for %d", ErrDoesNotFit, count, room)
	}
	cells := make([]uint32, 0, min(count, trustedCells))
	for left := int(count); left > 0; left = int(count) - len(cells) {
		block, err := input.Peek(min(left*cellSize, input.Size()/cellSize*cellSize))
		for i := 0; i+cellSize <= len(block); i += cellSize {
			cells = append(cells, order.Uint32(block[i:]))
		}
		if err == nil {
			_, err = input.Discard(len(block))
		}
		if err != nil {
			return nil, truncated(err, fmt.Sprintf("its header gives %d cells, but it holds %d", count, len(cells)))
		}
	}
	return cells, nil
}

func readObjectHeader(input *bufio.Reader) (order binary.ByteOrder, count uint32, err error) {
	if start, _ := input.Peek(2); string(start) == "#!" {
		if _, err := input.ReadSlice('\n'); err != nil {
			return nil, 0, fmt.Errorf("%w: nothing follows a #! line of at most %d bytes", ErrBadHeader, maxShebangLine)
		}
	}
	var header [objectHeaderSize]byte
	n, err := io.ReadFull(input, header[:])
	if seen := min(n, len(objectMagic)); string(header[:seen]) != objectMagic[:seen] {
		return nil, 0, fmt.Errorf("%w: it does not start with BEETLE and a zero byte", ErrBadHeader)
	}
	if err != nil {
		return nil, 0, truncated(err, "it ends within its header")
	}
	switch endism := header[len(objectMagic)]; endism {
	case 0:
		order = binary.LittleEndian
	case 1:
		order = binary.BigEndian
	default:
		return nil, 0, fmt.Errorf("%w: its byte order is %d, not 0 or 1", ErrBadHeader, endism)
	}
	return order, order.Uint32(header[len(objectMagic)+1:]), nil
}

func truncated(err error, atEnd string) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("%w: %s", ErrTruncated, atEnd)
	}
	return fmt.Errorf("%w: %w", ErrTruncated, err)
}

// WriteObject writes cells as an object module.
func WriteObject(w io.Writer, cells []uint32, bigEndian bool) error {
	var order binary.AppendByteOrder = binary.LittleEndian
	var endism byte
	if bigEndian {
		order, endism = binary.BigEndian, 1
	}
	const chunk = 64 << 10
	file := make([]byte, 0, min(objectHeaderSize+len(cells)*cellSize, chunk))
	file = append(append(file, objectMagic...), endism)
	file = order.AppendUint32(file, uint32(len(cells)))
	for _, cell := range cells {
		if len(file) == chunk {
			if _, err := w.Write(file); err != nil {
				return err
			}
			file = file[:0]
		}
		file = order.AppendUint32(file, cell)
	}
	_, err := w.Write(file)
	return err
}

// LoadObject loads an object module at addr. On error, memory is unchanged.
func (m *Machine) LoadObject(r io.Reader, addr uint32) error {
	if err := m.checkCells(addr, 0); err != nil {
		return fmt.Errorf("%w: %w", ErrDoesNotFit, err)
	}
	cells, err := readObject(r, (m.Size()-addr)/cellSize)
	if err != nil {
		return err
	}
	return m.StoreCells(addr, cells)
}

// SaveObject writes count cells from addr as an object module, in the
// machine's byte order.
func (m *Machine) SaveObject(w io.Writer, addr, count uint32) error {
	if err := m.checkCells(addr, uint64(count)); err != nil {
		return fmt.Errorf("%w: %w", ErrDoesNotFit, err)
	}
	return WriteObject(w, m.cells[addr/cellSize:][:count], m.bigEndian)
}
