package replay

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/cmd/beetle/internal/predictor"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/internal/symbolic"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// In the loop DUP has two successors, and every other instruction has one.
const (
	demoForth  = "1  6 0 do  dup + dup drop  loop"
	demoSource = "1 6 0 (DO) again: DUP + DUP DROP (LOOP) again 0 HALT"
)

// A demo is that loop, cycle by cycle. Its fields are the page's script's.
type demo struct {
	Listing []string // the instructions, in order of address
	Steps   []int    // for each cycle, its place in Listing
	Cards   []card
}

// A card is one engine. It has a move for each step, under each predictor's name.
type card struct {
	Engine string
	Moves  map[string][]move
}

// A move is the dispatch that reaches a step. It has no Jump if none is needed.
type move struct {
	Jump, Guess, Target string
	Table               []tableRow // before the dispatch
}

type tableRow struct {
	Jump, History, Target string
	Used                  bool // for the guess
}

func (s *Simulation) demo(ctx context.Context) (d demo, err error) {
	for _, name := range []string{sharedEngine, threadedEngine} {
		kind, err := engines.Lookup(name)
		if err != nil {
			continue // dtc needs executable memory
		}
		jumps, err := d.run(ctx, kind)
		if err != nil {
			return d, err
		}
		c := card{name, map[string][]move{}}
		for _, p := range s.Predictors {
			c.Moves[p.Name] = moves(p.New(s.Sizes), jumps)
		}
		d.Cards = append(d.Cards, c)
	}
	return d, nil
}

// run fills in the listing and the steps, and returns the jump to each step, or nil.
func (d *demo) run(ctx context.Context, kind engines.Kind) (jumps []*layout.Jump, err error) {
	cells, err := isa.Assemble(demoSource, machine.Origin)
	if err != nil {
		return nil, err
	}
	m, err := machine.New(machine.Config{Memory: 64 << 10})
	if err != nil {
		return nil, err
	}
	if err := errors.Join(m.StoreCells(machine.Origin, cells), m.Start(machine.Origin)); err != nil {
		return nil, err
	}
	f := new(followed)
	if _, err := f.around(kind).New(m); err != nil {
		return nil, err
	}
	defer f.Close()
	f.start(machine.Unlimited, func(j layout.Jump) { jumps[len(jumps)-1] = &j })
	var seen []layout.Key
	d.Listing, d.Steps = nil, nil
	for done := (machine.Result{}); !done.Halted; {
		key := layout.Key{EP: m.EP, A: m.A}
		if !slices.Contains(seen, key) {
			seen, d.Listing = append(seen, key), append(d.Listing, symbolic.Decode(m, m.EP, m.A).Op.String())
		}
		d.Steps, jumps = append(d.Steps, slices.Index(seen, key)), append(jumps, nil)
		if done, err = core.StepWatched(ctx, m, 1, f.before); err != nil {
			return nil, err
		}
	}
	return jumps, nil
}

// moves names each entry by the jump and the history that made it, which a real table does not keep.
func moves(p predictor.Predictor, jumps []*layout.Jump) (all []move) {
	type known struct {
		predictor.Entry
		tableRow
	}
	var entries []known // the oldest first
	var history []string
	for _, j := range jumps {
		var m move
		guess := predictor.Guess{Target: predictor.None}
		if j != nil {
			guess = p.Jump(j.Site, j.Target)
			m = move{Jump: siteName(j.Site), Guess: targetName(guess.Target), Target: targetName(j.Target)}
		}
		for _, e := range entries {
			e.Used = guess.Target != predictor.None && e.Place == guess.Place
			m.Table = append(m.Table, e.tableRow)
		}
		if all = append(all, m); j == nil {
			continue
		}
		for e := range p.Entries() {
			now := known{e, tableRow{Jump: m.Jump, History: lastOf(history, e.History), Target: targetName(e.Target)}}
			if i := slices.IndexFunc(entries, func(old known) bool { return old.Place == e.Place }); i < 0 {
				entries = append(entries, now)
			} else if entries[i].Entry != e {
				entries[i] = now
			}
		}
		history = append(history, m.Target)
	}
	return all
}

func lastOf(history []string, n int) string {
	const most = 8
	text := strings.Join(history[max(0, len(history)-min(n, most)):], " ")
	if n > most && len(history) > most {
		text = fmt.Sprintf("(%d more) %s", min(n, len(history))-most, text)
	}
	return text
}

func siteName(site uint32) string {
	op, taken, inPrimitive := layout.PrimitiveAt(site)
	switch {
	case site == layout.SharedSite:
		return "shared"
	case !inPrimitive:
		return "at the start"
	case taken:
		return fmt.Sprintf("in a taken %v", op)
	}
	return fmt.Sprintf("in %v", op)
}

func targetName(target uint32) string {
	switch target {
	case predictor.None:
		return ""
	case uint32(codecache.Leave):
		return isa.Halt.String() // the loop has no other way out
	}
	return isa.Opcode(target).String()
}
