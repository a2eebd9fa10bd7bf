// Package explain shows some Forth definitions as each engine lays them out, and
// follows a run through them. Each engine describes itself: see package layout.
//
// A fresh engine translates the colon definitions in order, and the thread and
// the machine code are read back from it. Go source is the engine's own, embedded.
// The loads of a threaded NEXT come from running its definition on the real
// thread. Go's jump tables cannot be read, so for the Go engines the loads name
// the case or the function.
package explain

import (
	"context"
	"errors"
	"fmt"

	"github.com/beetlelab/beetle/cmd/beetle/internal/supervise"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/internal/symbolic"
	"github.com/beetlelab/beetle/machine"
)

// A Request is what to explain.
type Request struct {
	Name, Source string // of the definitions
	Run          string // may be empty
	Engines      []engines.Kind
	MaxSteps     int
}

// Limits, which are above what anyone could read.
const (
	maxCells  = 2000
	maxCycles = 50_000_000
)

// An Explanation is ready to be written as text or as a page.
type Explanation struct {
	Request
	Words   []Word
	Threads []Thread
	Steps   []Step
	Unshown int    // steps past MaxSteps
	Ending  string // the stack after the run, and what it printed

	names symbolic.Names
}

// A Word is a definition as packed bForth.
type Word struct {
	Name  string
	Cells layout.Word
}

// A Thread is one engine's form of all the words.
type Thread struct {
	Engine string
	layout.Thread
}

// Explain compiles the source in a Forth that has no files and no input.
func Explain(ctx context.Context, r Request) (*Explanation, error) {
	e := &Explanation{Request: r}
	var output limitedText
	var step func() // nil while the definitions load
	watch := supervise.Options{Budget: maxCycles, Before: func() (uint64, error) {
		if step == nil {
			return maxCycles, nil
		}
		step()
		return 1, nil
	}}
	system, err := forth.New(machine.Config{Output: &output}, supervise.Around(engines.Reference().New, watch))
	if err != nil {
		return nil, err
	}
	defer system.Close()
	if err := evaluate(ctx, system, r.Name, r.Source); err != nil {
		return nil, err
	}
	m := system.Machine()
	if err := e.readWords(m); err != nil {
		return nil, err
	}
	for _, kind := range r.Engines {
		thread, err := e.describe(m, kind)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", kind.Name, err)
		}
		e.Threads = append(e.Threads, Thread{kind.Name, thread})
	}
	if r.Run == "" {
		return e, nil
	}
	output, step = nil, e.stepper(m)
	if err := evaluate(ctx, system, "--run", r.Run); err != nil {
		return nil, err
	}
	if len(e.Steps) == 0 {
		return nil, errors.New("--run does not run any of the definitions")
	}
	if e.Ending = finalStack(system); len(output) > 0 {
		e.Ending += fmt.Sprintf(", having printed %q", []byte(output))
	}
	return e, e.confirm(ctx, finalStack(system))
}

func evaluate(ctx context.Context, system *forth.System, name, source string) error {
	err := system.Evaluate(ctx, name, source)
	if errors.Is(err, machine.ErrBudgetSpent) {
		return fmt.Errorf("%s: still running after %d cycles", name, maxCycles)
	}
	if exit, ok := errors.AsType[*forth.Exit](err); ok {
		return fmt.Errorf("%s: %s; leave out BYE and HALT", name, exit.Error())
	}
	return err
}

func finalStack(system *forth.System) string {
	m := system.Machine()
	return symbolic.DataStack(m, forthmap.Cell(m, forthmap.AddrSP0), 32)
}

func (e *Explanation) readWords(m *machine.Machine) error {
	e.names = symbolic.Names{Index: forthmap.ReadDictionary(m).Index()}
	cells := 0
	for _, word := range e.names.Index {
		if word.XT >= forthmap.Cell(m, forthmap.AddrImageEnd) && word.Called {
			e.Words = append(e.Words, Word{symbolic.Printable(word.Name), symbolic.Code(m, word)})
			cells += len(e.Words[len(e.Words)-1].Cells)
		}
	}
	switch {
	case cells == 0:
		return errors.New("there is no colon definition to explain; try ': square dup * ;'")
	case cells > maxCells:
		return fmt.Errorf("the definitions take %d instruction cells, and the limit is %d", cells, maxCells)
	}
	return nil
}

// describe gives the machine to a new engine, whose thread then holds these words and no others.
func (e *Explanation) describe(m *machine.Machine, kind engines.Kind) (layout.Thread, error) {
	engine, err := kind.New(m)
	if err != nil {
		return layout.Thread{}, err
	}
	defer engine.Close()
	describer, ok := core.FastPathOf(engine).(layout.Describer)
	if !ok {
		return layout.Thread{}, errors.New("this engine has no thread or NEXT to show")
	}
	var words []layout.Word
	for _, word := range e.Words {
		words = append(words, word.Cells)
	}
	thread, err := describer.Describe(words)
	nameInstructions(&thread)
	for i := 0; thread.Whole && i < len(thread.Slots); i++ {
		thread.Slots[i].Name = e.Words[i].Name
	}
	return thread, err
}

// confirm runs the same on each engine at full speed, since the steps were the reference's.
func (e *Explanation) confirm(ctx context.Context, want string) error {
	for _, kind := range e.Engines {
		system, err := forth.New(machine.Config{}, supervise.Around(kind.New, supervise.Options{Budget: maxCycles}))
		if err != nil {
			return err
		}
		err = errors.Join(evaluate(ctx, system, e.Name, e.Source), evaluate(ctx, system, "--run", e.Run))
		if got := finalStack(system); err == nil && got != want {
			err = fmt.Errorf("it leaves %s, but the reference leaves %s", got, want)
		}
		if err = errors.Join(err, system.Close()); err != nil {
			return fmt.Errorf("%s: %w", kind.Name, err)
		}
	}
	return nil
}

// instructions returns every instruction's key and text, word by word.
func (w Word) instructions(names symbolic.Names) (keys []layout.Key, texts []string) {
	for _, cell := range w.Cells {
		keys = append(keys, layout.Keys(cell)...)
		for _, in := range cell.Instructions {
			texts = append(texts, names.Instruction(in))
		}
	}
	return keys, texts
}

func (w Word) bytes() (total uint32) {
	for _, cell := range w.Cells {
		total += cell.End - cell.Addr
	}
	return total
}

// bits shows an instruction cell and its operands.
func bits(cell symbolic.Cell) string {
	text := fmt.Sprintf("%08X", cell.Bits)
	for _, in := range cell.Instructions {
		if in.Long() {
			text += fmt.Sprintf(" %08X", in.Operand)
		}
	}
	return text
}

// limitedText keeps the start of what a program prints.
type limitedText []byte

func (t *limitedText) Write(p []byte) (int, error) {
	*t = append(*t, p[:min(len(p), 200-len(*t))]...)
	return len(p), nil
}
