package lockstep

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/beetlelab/beetle/machine"
)

// maxTape bounds the memory that a program's input can take.
const maxTape = 512 << 20

var (
	errTapeFull = fmt.Errorf("the program's input and file operations take more than %d MiB to record", maxTape>>20)
	errStrayed  = errors.New("the reference did not do this")
)

// A tape holds everything that a program asked of the world outside, and the
// answers. Only the first run reaches the world; the others hear the tape.
type tape struct {
	entries []entry
	size    int
}

type entry struct {
	request request
	reply   reply
}

type request struct {
	verb, name string
	a, b       int64
}

func (r request) String() string { return fmt.Sprintf("%s %q (%d, %d)", r.verb, r.name, r.a, r.b) }

type reply struct {
	n    int64
	data []byte
	err  error
}

// A player is one machine's place on the tape, and serves as its file system.
type player struct {
	tape     *tape
	position int
	records  bool
	files    machine.FileSystem // used only when recording
	failure  error              // the first request that could not be served
}

func (p *player) do(r request, perform func() reply) reply {
	const entrySize = 128
	t := p.tape
	switch {
	case p.failure != nil:
	case p.records && t.size > maxTape:
		p.failure = errTapeFull
	case p.records:
		answer := perform()
		t.entries, t.size = append(t.entries, entry{r, answer}), t.size+entrySize+len(answer.data)
		return answer
	case p.position == len(t.entries):
		p.failure = fmt.Errorf("the program asks to %v, want nothing", r)
	case t.entries[p.position].request != r:
		p.failure = fmt.Errorf("the program asks to %v, want %v", r, t.entries[p.position].request)
	default:
		p.position++
		return t.entries[p.position-1].reply
	}
	return reply{err: errStrayed}
}

func (p *player) Open(name string, flag int) (machine.File, error) {
	file := &tapedFile{tapedReader: tapedReader{player: p, name: name}}
	opened := p.do(request{verb: "open", name: name, a: int64(flag)}, func() (r reply) {
		file.real, r.err = p.files.Open(name, flag)
		file.source = file.real
		return r
	})
	if opened.err != nil {
		return nil, opened.err
	}
	return file, nil
}

func (p *player) Rename(from, to string) error {
	return p.do(request{verb: "rename", name: from + "\x00" + to}, func() reply { return reply{err: p.files.Rename(from, to)} }).err
}

func (p *player) Remove(name string) error {
	return p.do(request{verb: "delete", name: name}, func() reply { return reply{err: p.files.Remove(name)} }).err
}

type tapedReader struct {
	*player
	name   string
	source io.Reader
}

func (r *tapedReader) Read(p []byte) (int, error) {
	got := r.do(request{verb: "read", name: r.name, a: int64(len(p))}, func() reply {
		n, err := r.source.Read(p)
		return reply{data: bytes.Clone(p[:n]), err: err}
	})
	return copy(p, got.data), got.err
}

type tapedFile struct {
	tapedReader
	real machine.File
}

func (f *tapedFile) Write(p []byte) (int, error) {
	wrote := f.do(request{"write", f.name, int64(len(p)), int64(crc32.ChecksumIEEE(p))}, func() reply {
		n, err := f.real.Write(p)
		return reply{n: int64(n), err: err}
	})
	return int(wrote.n), wrote.err
}

func (f *tapedFile) Seek(offset int64, whence int) (int64, error) {
	moved := f.do(request{"seek", f.name, offset, int64(whence)}, func() (r reply) {
		r.n, r.err = f.real.Seek(offset, whence)
		return r
	})
	return moved.n, moved.err
}

func (f *tapedFile) Close() error {
	var err error
	if f.real != nil {
		err = f.real.Close() // even if the tape is full
	}
	return f.do(request{verb: "close", name: f.name}, func() reply { return reply{err: err} }).err
}
