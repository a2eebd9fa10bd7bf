package debugger

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/internal/symbolic"
	"github.com/beetlelab/beetle/isa"
)

type command struct {
	names   string // the first is the full one
	args    string // optional ones are in brackets
	summary string
	moves   bool
	do      func(d *Debugger, args []string) error
}

func commands() []command {
	return []command{
		{"step s", "[N]", "do N cycles, or one", true, (*Debugger).step},
		{"next n", "", "do one instruction, or a whole call", true, (*Debugger).stepOver},
		{"finish", "", "run until this word returns", true, (*Debugger).stepOut},
		{"until u", "PLACE", "run to a word or an address", true, (*Debugger).until},
		{"continue c run", "", "run to a breakpoint, a machine exception or the end", true, func(*Debugger, []string) error { return nil }},
		{"break b", "[PLACE]", "set a breakpoint, or list them", false, (*Debugger).setBreakpoint},
		{"delete", "[PLACE]", "remove a breakpoint, or all", false, (*Debugger).deleteBreakpoint},
		{"registers r", "", "show the registers", false, (*Debugger).showRegisters},
		{"stack", "", "show the data stack and the return stack", false, (*Debugger).showStacks},
		{"memory m", "PLACE [N]", "show N cells, or 16", false, (*Debugger).showMemory},
		{"disasm d", "[PLACE] [N]", "list a word, or N instruction cells", false, (*Debugger).showCode},
		{"trace", "[on|off]", "show each instruction as it runs", false, (*Debugger).trace},
		{"counts", "[on|off|reset]", "show the cycles for each instruction and each word", false, (*Debugger).count},
		{"eval", "CODE...", "once the program has ended, debug more Forth", false, (*Debugger).eval},
		{"help h", "", "list the commands", false, func(d *Debugger, _ []string) error { d.printf("%s", Help()); return nil }},
		{"quit q", "", "leave", false, func(*Debugger, []string) error { return errQuit }},
	}
}

// Help lists the commands.
func Help() string {
	var text strings.Builder
	for _, c := range commands() {
		fmt.Fprintf(&text, "  %-28s%s\n", strings.ReplaceAll(c.names, " ", ", ")+" "+c.args, c.summary)
	}
	return text.String() + "A PLACE is a word, word+8, 1234, $4D2, 0x4D2, ep, sp or rp."
}

// takeCommands returns nil when one of them asks to run.
func (d *Debugger) takeCommands() error {
	d.goal, d.next = goal{leaving: true}, nil
	for {
		line, err := d.console.ReadLine("(beetle) ")
		if errors.Is(err, io.EOF) {
			return errQuit
		}
		if err != nil {
			return fmt.Errorf("reading a command: %w", err)
		}
		moves, err := d.obey(strings.TrimSpace(line))
		switch {
		case errors.Is(err, errQuit), err == nil && (moves || d.next != nil):
			return err
		case err != nil:
			d.failed = true
			d.console.EndLine()
			if err := d.console.Flush(); err != nil {
				return err
			}
			fmt.Fprintln(d.complaint, err)
		}
	}
}

func (d *Debugger) obey(line string) (moves bool, err error) {
	words := strings.Fields(line)
	if len(words) == 0 || line[0] == '#' {
		return false, nil
	}
	all := commands()
	i := slices.IndexFunc(all, func(c command) bool { return slices.Contains(strings.Fields(c.names), strings.ToLower(words[0])) })
	if i < 0 {
		return false, fmt.Errorf("unknown command %q; try help", words[0])
	}
	c, args := all[i], words[1:]
	if strings.HasSuffix(c.args, "...") && len(args) > 0 {
		args = []string{line[len(words[0]):]}
	}
	most := len(strings.Fields(c.args))
	switch {
	case len(args) > most || len(args) < most-strings.Count(c.args, "["):
		return false, fmt.Errorf("usage: %s", strings.TrimSpace(strings.Fields(c.names)[0]+" "+c.args))
	case c.moves && !d.running:
		return false, fmt.Errorf("%s: the program has ended", words[0])
	}
	return c.moves, c.do(d, args)
}

// optionalCount reads args[i], if it is there.
func optionalCount(args []string, i int, usual, most uint64) (uint64, error) {
	if i >= len(args) {
		return usual, nil
	}
	if n, ok := parseNumber(args[i]); ok && n >= 1 && n <= most {
		return n, nil
	}
	return 0, fmt.Errorf("%q is not a count from 1 to %d", args[i], most)
}

func (d *Debugger) step(args []string) (err error) {
	d.goal.steps, err = optionalCount(args, 0, 1, 1e15)
	return err
}

func (d *Debugger) stepOver([]string) error {
	rp := d.m.RP
	if symbolic.Decode(d.m, d.m.EP, d.m.A).Calls() {
		d.goal.reached = func() bool { return d.m.RP >= rp }
		return nil
	}
	return d.step(nil)
}

// stepOut waits for an EXIT that takes a cell which is on the return stack now.
func (d *Debugger) stepOut([]string) error {
	rp := d.m.RP
	returning := func() bool { return isa.Opcode(d.m.A) == isa.Exit && d.m.RP >= rp }
	returned := returning()
	d.goal.reached = func() bool {
		done := returned
		rp = max(rp, d.m.RP)
		returned = returning()
		return done
	}
	return nil
}

func (d *Debugger) until(args []string) error {
	b, err := d.newBreakpoint(args[0])
	if err == nil {
		d.goal.place = &b
	}
	return err
}

func (d *Debugger) trace(args []string) error {
	if len(args) == 1 && args[0] != "on" && args[0] != "off" {
		return errors.New("usage: trace [on|off]")
	}
	d.tracing = len(args) == 0 || args[0] == "on"
	return nil
}

func (d *Debugger) count(args []string) error {
	switch strings.Join(args, "") {
	case "":
		d.showCounts()
	case "on", "off":
		d.counting = args[0] == "on"
	case "reset":
		d.counts = counts{}
	default:
		return errors.New("usage: counts [on|off|reset]")
	}
	return nil
}

func (d *Debugger) eval(args []string) error {
	switch {
	case d.system == nil:
		return errors.New("eval: an object module has no Forth")
	case d.running:
		return errors.New("eval: the program has not ended")
	}
	d.next = func(ctx context.Context) error { return d.system.Evaluate(ctx, "eval", args[0]) }
	return nil
}
