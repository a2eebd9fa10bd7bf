package register

import "github.com/beetlelab/beetle/machine"

// A cause is why a trace is left.
type cause uint8

const (
	declined cause = iota
	branched       // by a jump that leaves the stack pointers alone
	jumped         // by one that sets them to the tops of the stacks
	called         // by one that also pushes the return address
)

// An exit is the state of the machine at a way out of a trace. It serves to bring
// the machine up to date, and to start another trace from there.
type exit struct {
	position
	frames     [2]frame
	first, end int32 // of its unsettled items
	jump       int32 // where in the thread the jump is
	heat       int16
	cause      cause
	linked     bool
}

type unsettledItem struct {
	home  place
	value value
}

func (t *translator) exitBefore() int32 { return t.exitAt(t.before, declined) }

func (t *translator) exitAt(at position, why cause) int32 {
	e := exit{position: at, frames: [2]frame{t.data.frame, t.returns.frame}, first: int32(len(t.unsettled)), cause: why}
	for home, v := range t.items {
		if *v != contents(home) {
			t.unsettled = append(t.unsettled, unsettledItem{home, *v})
		}
	}
	e.end = int32(len(t.unsettled))
	t.exits = append(t.exits, e)
	return int32(len(t.exits) - 1)
}

// begin starts a trace at a position, with those frames and every item settled.
func (t *translator) begin(at position, frames [2]frame) {
	t.code, t.check, t.fresh, t.nonZero, t.looped, t.testing = t.code[:0], -1, false, value{}, false, false
	t.now = position{ep: at.ep, a: at.a}
	for i, f := range frames {
		s := &t.stacks[i]
		s.frame, s.high = f, f.top
		if f.high > f.top {
			s.item(f.high - f.top - 1)
		}
	}
}

// beginAtExit starts a trace with all that was known at e.
func (t *translator) beginAtExit(e *exit) {
	t.begin(e.position, e.frames)
	for _, item := range t.unsettled[e.first:e.end] {
		*t.itemAt(item.home) = item.value
	}
}

// beginAtLabel starts a trace that knows only what the label says.
func (t *translator) beginAtLabel(l label) {
	t.begin(position{ep: l.ep, a: l.a}, [2]frame{t.frameAt(l.dataTop), t.frameAt(l.returnTop)})
	for _, e := range l.expansions {
		if e.back != 0 {
			v := number(e.back)
			v.back = true
			*t.returns.item(e.depth) = v
		}
	}
}

// restore brings m up to date after the thread has stopped at e.
func (t *translator) restore(m *machine.Machine, e *exit) {
	if e.first != e.end {
		t.restoreItems(t.unsettled[e.first:e.end])
	}
	m.EP, m.A = e.ep, e.a
	m.SP, m.RP = uint32(t.SP)+bytesIn(e.frames[dataCell].top), uint32(t.RP)+bytesIn(e.frames[returnCell].top)
}

func (t *translator) restoreItems(items []unsettledItem) {
	bases := [...]uint32{dataCell: uint32(t.SP), returnCell: uint32(t.RP), variable: 0}
	cell := func(p place) *uint32 { return &t.memory[(bases[p.class]+bytesIn(p.cell))/4] }
	values := make([]uint32, 0, 16)
	for i := range items {
		switch v := &items[i].value; {
		case v.isConstant():
			values = append(values, v.k)
		case v.isPointer():
			values = append(values, bases[v.class-dataPointer]+v.k)
		default:
			values = append(values, *cell(v.place)*v.m+v.k)
		}
	}
	for i, x := range values {
		*cell(items[i].home) = x
	}
}
