package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/beetlelab/beetle/bench"
	"github.com/beetlelab/beetle/internal/worker"
)

// A log hears of the warm-up only after this long, so that the error of a
// program that fails at once is its only line.
const quietWarmUp = 3 * time.Second

// benchProgress keeps one line up to date on a terminal. In a log it writes a
// line for each round.
type benchProgress struct {
	w       io.Writer
	columns int // 0 unless w is a terminal
	shown   int // the width of the line now on the terminal
	round   int
	stage   string    // describes the round
	logged  string    // the last stage written to a log
	started time.Time // when the warm-up did, and later round 1
}

func newBenchProgress(w io.Writer) *benchProgress {
	p := &benchProgress{w: w, round: -1, started: time.Now()}
	if file, ok := w.(*os.File); ok {
		p.columns, _, _ = term.GetSize(int(file.Fd()))
	}
	return p
}

func (p *benchProgress) show(now bench.Progress) {
	if now.Warning != "" {
		p.clear()
		fmt.Fprintf(p.w, "warning: %s %s\n", now.Benchmark, now.Warning)
		return
	}
	if now.Wait > 0 {
		p.clear()
		fmt.Fprintf(p.w, "%smeasuring %s will take roughly %v, going by one run on %s; "+
			"fewer --engines, a lower --count or --no-first-runs shortens that\n", worker.Estimate, now.Benchmark, roughly(now.Wait), now.Engine)
		return
	}
	if now.Round != p.round {
		p.beginRound(now)
	}
	switch {
	case p.columns > 0:
		p.redraw(fmt.Sprintf("%s: %s on %s", p.stage, now.Benchmark, now.Engine))
	case p.stage != p.logged && (now.Round > 0 || time.Since(p.started) > quietWarmUp):
		p.logged = p.stage
		fmt.Fprintln(p.w, p.stage)
	}
}

func roughly(wait time.Duration) string {
	if wait < 100*time.Second {
		return fmt.Sprintf("%.0f s", max(1, wait.Seconds()))
	}
	return fmt.Sprintf("%.0f minutes", wait.Minutes())
}

func (p *benchProgress) beginRound(now bench.Progress) {
	p.round, p.stage = now.Round, fmt.Sprintf("round %d of %d", now.Round, now.Rounds)
	switch now.Round {
	case 0:
		p.stage = "warming up"
	case 1:
		p.started = time.Now()
	default:
		perRound := time.Since(p.started).Seconds() / float64(now.Round-1)
		p.stage += fmt.Sprintf(", about %.0f s left", max(1, perRound*float64(now.Rounds-now.Round+1)))
	}
}

// redraw uses no escape codes, which not every terminal understands.
func (p *benchProgress) redraw(line string) {
	line = fmt.Sprintf("%.*s", p.columns-1, line)
	width := utf8.RuneCountInString(line)
	fmt.Fprint(p.w, "\r", line, strings.Repeat(" ", max(0, p.shown-width)), "\r")
	p.shown = width
}

func (p *benchProgress) clear() {
	if p.shown > 0 {
		p.redraw("")
	}
}
