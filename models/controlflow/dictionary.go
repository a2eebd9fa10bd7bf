package controlflow

import "sort"

// A request asks for the newest of the first scope definitions that has a name.
type request struct {
	name  string
	scope int
}

// dictionary is DICTIONARY and DICTADD, of Figure 5. It goes on answering while a
// definition arrives, since the compiler has to look words up.
func (n *network) dictionary() {
	var (
		words  []*Word
		byName = map[string][]int{}
		adding *Word
		nch    chan Instruction // nil between definitions
	)
	for {
		select {
		case name := <-n.create:
			adding, nch = &Word{Name: name, labels: map[int]int{}}, make(chan Instruction)
			send(n, n.defnChan, nch)
		case in := <-nch:
			if in.kind == done || in.kind == doneImmediate {
				adding.Immediate, nch = in.kind == doneImmediate, nil
				byName[adding.Name], words = append(byName[adding.Name], len(words)), append(words, adding)
				continue
			}
			if in.kind == mark {
				adding.labels[in.label] = len(adding.Code)
			}
			adding.Code = append(adding.Code, in)
		case r := <-n.getDefinition:
			var found *Word
			if older := sort.SearchInts(byName[r.name], r.scope); older > 0 {
				found = words[byName[r.name][older-1]]
			}
			send(n, n.definition, found)
		case <-n.ctx.Done():
			return
		}
	}
}

func (n *network) find(name string, scope int) *Word {
	send(n, n.getDefinition, request{name, scope})
	return receive(n, n.definition)
}
