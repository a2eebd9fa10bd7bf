package masm

// A Label is a place in the code. The zero Label is none.
type Label int32

const unbound = -1

// A reference is an instruction whose distance to a label is still to be filled in.
type reference struct {
	at    int // in the buffer
	label Label
}

// A buffer is the part of an assembler that does not depend on the target.
type buffer struct {
	code       []byte
	origin     int
	labels     []int // offsets in the region
	references []reference
}

func (b *buffer) Reset(origin int) {
	b.code, b.origin, b.labels, b.references = b.code[:0], origin, b.labels[:0], b.references[:0]
}

func (b *buffer) Offset() int     { return b.origin + len(b.code) }
func (b *buffer) NewLabel() Label { return b.LabelAt(unbound) }
func (b *buffer) Bind(l Label)    { b.labels[l-1] = b.Offset() }

func (b *buffer) LabelAt(offset int) Label {
	b.labels = append(b.labels, offset)
	return Label(len(b.labels))
}

func (b *buffer) refer(l Label) { b.references = append(b.references, reference{len(b.code), l}) }

// isOutside reports whether l lies outside this piece, and so perhaps far away.
func (b *buffer) isOutside(l Label) bool {
	at := b.labels[l-1]
	return at != unbound && (at < b.origin || at > b.Offset())
}

func (b *buffer) resolve(patch func(code []byte, distance int)) []byte {
	for _, r := range b.references {
		target := b.labels[r.label-1]
		if target == unbound {
			panic("masm: a label was used but never bound")
		}
		patch(b.code[r.at:], target-b.origin-r.at)
	}
	b.references = b.references[:0]
	return b.code
}
