package machine

import (
	"errors"
	"io"
)

// A longer name is refused with an ior, not cut.
const maxNameLength = 4096

func ior(ok bool) uint32 { return uint32(flag(!ok)) }

// callFileRoutine is library routines 4 to 12. Each checks its operands before
// it touches a file. Results always fit, because no routine gives more cells
// than it and LIB took, except position, which checks.
func (m *Machine) callFileRoutine(n uint32) {
	files := &m.files
	files.flush()
	switch n {
	case libOpen:
		if mode, name := m.name(m.item(0)), m.name(m.item(1)); m.ok() {
			fid := files.add(name, mode)
			m.replace(2, fid, ior(fid != 0))
		}
	case libClose:
		if fid := m.item(0); m.ok() {
			m.replace(1, ior(files.close(fid)))
		}
	case libRead:
		if file, addr, size := m.transferOperands(); m.ok() {
			count, ok := m.readFile(file, addr, size)
			m.replace(3, count, ior(ok))
		}
	case libWrite:
		if file, addr, size := m.transferOperands(); m.ok() {
			m.replace(3, ior(m.writeFile(file, addr, size)))
		}
	case libPosition:
		position, ok := seek(files.lookup(m.item(0)), 0, io.SeekCurrent)
		m.replace(1, uint32(position), uint32(position>>32), ior(ok))
	case libSeek:
		if fid, high, low := m.item(0), m.item(1), m.item(2); m.ok() {
			_, ok := seek(files.lookup(fid), int64(high)<<32|int64(low), io.SeekStart)
			m.replace(3, ior(ok))
		}
	case libFlush:
		if fid := m.item(0); m.ok() {
			m.replace(1, ior(files.lookup(fid) != nil && files.takeFailure(fid) == nil))
		}
	case libRename:
		if to, from := m.name(m.item(0)), m.name(m.item(1)); m.ok() {
			m.replace(2, ior(files.system != nil && files.system.Rename(from, to) == nil))
		}
	case libDelete:
		if name := m.name(m.item(0)); m.ok() {
			m.replace(1, ior(files.system != nil && files.system.Remove(name) == nil))
		}
	}
}

// name reads a NUL-terminated string. One that is too long reads as empty,
// which names no file.
func (m *Machine) name(addr uint32) string {
	var name []byte
	for ; len(name) <= maxNameLength && m.checkByte(addr); addr++ {
		b := m.byteAt(addr)
		if b == 0 {
			return string(name)
		}
		name = append(name, b)
	}
	return ""
}

func (m *Machine) transferOperands() (file File, addr, size uint32) {
	file, size, addr = m.files.lookup(m.item(0)), m.item(1), m.item(2)
	if err := m.checkRange(addr, uint64(size)); err != nil {
		m.faultFrom(err)
	}
	return file, addr, size
}

func (m *Machine) readFile(file File, addr, size uint32) (count uint32, ok bool) {
	for file != nil && count < size {
		chunk := m.files.chunk(size - count)
		n, err := io.ReadFull(file, chunk)
		if m.Write(addr+count, chunk[:n]) != nil {
			return count, false
		}
		count += uint32(n)
		if err != nil {
			return count, errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
		}
	}
	return count, file != nil
}

func (m *Machine) writeFile(file File, addr, size uint32) bool {
	for file != nil && size > 0 {
		chunk := m.files.chunk(size)
		if m.Read(addr, chunk) != nil {
			return false
		}
		if _, err := file.Write(chunk); err != nil {
			return false
		}
		addr, size = addr+uint32(len(chunk)), size-uint32(len(chunk))
	}
	return file != nil
}

func seek(file File, offset int64, whence int) (position int64, ok bool) {
	if file == nil {
		return 0, false
	}
	position, err := file.Seek(offset, whence)
	return position, err == nil
}
