package saved

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
)

// Format begins an encoded program. Change it with the encoding: a program may be
// saved by one build of beetle and run by the source of another.
const Format = "beetle program 1\x00"

// ErrDamaged is the error of [Decode].
var ErrDamaged = errors.New("the program saved in this executable is missing or damaged")

// Encode returns p in a form that takes no time to decode: numbers, and bytes after their count.
func (p *Program) Encode() []byte {
	data := []byte(Format)
	put := func(numbers ...uint32) {
		for _, n := range numbers {
			data = binary.LittleEndian.AppendUint32(data, n)
		}
	}
	putBytes := func(b []byte) {
		put(uint32(len(b)))
		data = append(data, b...)
	}
	var unchecked uint32
	if p.Unchecked {
		unchecked = 1
	}
	putBytes([]byte(p.Engine))
	putBytes(p.Library)
	put(p.Memory, unchecked, p.Main, p.Registers.EP, p.Registers.A, p.Registers.SP, p.Registers.RP, uint32(len(p.Unlinked)))
	put(p.Unlinked...)
	for _, run := range p.Changes {
		put(run.Addr)
		putBytes(run.Bytes)
	}
	put(crc32.ChecksumIEEE(data))
	return data
}

// Decode undoes Encode. The program shares data's bytes.
func Decode(data []byte) (*Program, error) {
	end := len(data) - 4
	if end < len(Format) || !bytes.HasPrefix(data, []byte(Format)) || crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return nil, ErrDamaged
	}
	d := decoder{rest: data[len(Format):end]}
	p := &Program{Engine: string(d.bytes()), Library: d.bytes(), Memory: d.number(), Unchecked: d.number() != 0, Main: d.number()}
	p.Registers.EP, p.Registers.A, p.Registers.SP, p.Registers.RP = d.number(), d.number(), d.number(), d.number()
	for n := d.number(); n > 0 && d.err == nil; n-- {
		p.Unlinked = append(p.Unlinked, d.number())
	}
	for len(d.rest) > 0 {
		p.Changes = append(p.Changes, Run{Addr: d.number(), Bytes: d.bytes()})
	}
	return p, d.err
}

type decoder struct {
	rest []byte
	err  error
}

func (d *decoder) take(n uint32) (b []byte) {
	if uint64(n) > uint64(len(d.rest)) {
		d.rest, d.err = nil, ErrDamaged
		return make([]byte, 4)
	}
	b, d.rest = d.rest[:n], d.rest[n:]
	return b
}

func (d *decoder) number() uint32 { return binary.LittleEndian.Uint32(d.take(4)) }
func (d *decoder) bytes() []byte  { return d.take(d.number()) }
