package explain

import (
	"bytes"
	"context"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beetlelab/beetle/engines"
)

func explain(t *testing.T, source, run string, kinds ...engines.Kind) *Explanation {
	t.Helper()
	e, err := Explain(t.Context(), Request{Name: "t", Source: source, Run: run, Engines: kinds, MaxSteps: 1000})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestSquare(t *testing.T) {
	// For each engine: the loads that reach *, and the size of the thread.
	want := map[string][2]int{
		"switch": {1, 4}, "table": {2, 4}, "token": {2, 6}, "ttc": {2, 7}, "segment": {1, 10}, "itc": {2, 32}, "dtc": {1, 32},
		"plain-switch": {1, 4}, "plain-table": {2, 4},
	}
	e := explain(t, ": square dup * ;", "7 square", engines.All()...)
	var data []string
	for _, step := range e.Steps {
		data = append(data, step.Instruction+" "+step.Data)
	}
	if !slices.Equal(data, []string{"DUP <1> 7", "* <2> 7 7", "EXIT <1> 49"}) {
		t.Fatalf("the steps are %q", data)
	}
	for i, thread := range e.Threads {
		move := e.Steps[1].Moves[i]
		if want, ok := want[thread.Engine]; ok && (len(move.Loads) != want[0] || thread.Bytes != want[1]) {
			t.Errorf("%s: %d bytes, and loads %q", thread.Engine, thread.Bytes, move.Loads)
		}
		// Following the engine's own pointers must lead to code that multiplies.
		slot := thread.Slots[move.Slot]
		if code := strings.Join(slices.Concat(slot.Contents, slot.Body), "\n"); !regexp.MustCompile(`mul|\w ?\* ?\w`).MatchString(code) {
			t.Errorf("%s: * leads to\n%s", thread.Engine, code)
		}
	}
}

func TestEveryKindOfCode(t *testing.T) {
	const source = `variable v  : maker create , does> @ 100000000 + ;  1 maker made
		: inner {: a :} a 1 and if ." odd" else a v +! then ;
		: outer 3 0 do i ['] inner execute 65 emit made drop 1 +loop begin v @ while -1 v +! repeat ;`
	e := explain(t, source, "outer", engines.All()...)
	if len(e.Steps) < 80 || e.Ending != `<0>, having printed "AoddAA"` {
		t.Fatalf("%d steps, ending %s", len(e.Steps), e.Ending)
	}
	for i, thread := range e.Threads {
		total := 0
		for _, slot := range thread.Slots {
			if total += slot.Bytes; len(slot.Contents) == 0 && slot.Bytes > 0 || slot.Code != "" && len(slot.Body) == 0 {
				t.Errorf("%s: %+v is incomplete", thread.Engine, slot)
			}
		}
		// Cells have unused bytes, and subroutine threading has code for rare cases.
		if padded := regexp.MustCompile(`^((plain-)?(switch|table)|stc)`).MatchString(thread.Engine); total > thread.Bytes || total < thread.Bytes && !padded {
			t.Errorf("%s: the slots take %d bytes, and the thread %d", thread.Engine, total, thread.Bytes)
		}
		for n, step := range e.Steps {
			afterHost := n > 0 && e.Steps[n-1].Instruction == "LIB" || n > 1 && e.Steps[n-2].Instruction == "LIB"
			if move := step.Moves[i]; move.Slot < 0 && step.Instruction != "NEXT" && !afterHost {
				t.Errorf("%s: step %d, %s, is in no slot: %q", thread.Engine, n, step.Instruction, move.Loads)
			}
		}
	}
	var text bytes.Buffer
	if err := e.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(text.String()) {
		if len(line) > 130 {
			t.Errorf("too wide: %s", line)
		}
	}
}

const hostileName = `</script><img/src=x>`

func samplePage(t *testing.T) string {
	t.Helper()
	var kinds []engines.Kind
	for _, name := range []string{"switch", "token"} {
		kind, err := engines.Lookup(name)
		if err != nil {
			t.Fatal(err)
		}
		kinds = append(kinds, kind)
	}
	var page strings.Builder
	if err := explain(t, ": "+hostileName+" dup * ;", "7 "+hostileName, kinds...).WriteHTML(&page); err != nil {
		t.Fatal(err)
	}
	return page.String()
}

func TestPageIsSelfContainedAndNamesStayText(t *testing.T) {
	if found := regexp.MustCompile(`<img|https?:|\ssrc=|url\(`).FindString(samplePage(t)); found != "" {
		t.Errorf("the page has %s", found)
	}
}

// This works the page as a reader would, and writes what it then shows into the title.
const reader = `<script>
const seen = [], key = key => document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
for (const act of [() => {}, () => byId("forward").click(), () => key("ArrowRight"), () => key("ArrowRight"),
    () => byId("back").click(), () => key("ArrowLeft"), () => key("End"), () => key("Home")]) {
  act();
  const lit = [...document.querySelectorAll("#token .box.now text:not(.detail)")].map(text => text.textContent);
  seen.push([byId("data").textContent, ...lit, document.querySelectorAll("#token .arrow.now").length].join(","));
}
document.title = seen.join("|") + "|" + byId("instruction").textContent;
</script>`

func TestPageInChromium(t *testing.T) {
	browser, err := exec.LookPath("chromium")
	if err != nil || testing.Short() {
		t.Skip("needs chromium, and no -short")
	}
	dir := t.TempDir()
	path := filepath.Join(dir, "page.html")
	if err := os.WriteFile(path, []byte(samplePage(t)+reader), 0o600); err != nil {
		t.Fatal(err)
	}
	profile, err := os.MkdirTemp("", "beetle-chromium") // its helpers may outlive it, which t.TempDir would not forgive
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(profile)
	args := strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --dump-dom")
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it will not start as root otherwise
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, browser, append(args, "--user-data-dir="+profile, "file://"+path)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	_, title, _ := strings.Cut(string(dom), "<title>")
	title, _, _ = strings.Cut(title, "</title>")
	const dup, times, exit = "<1> 7,DUP,DUP,entry 1,2", "<2> 7 7,*,*,entry 37,2", "<1> 49,EXIT,EXIT,entry 74,2"
	if want := strings.Join([]string{dup, times, exit, exit, times, dup, exit, dup, hostileName + ": DUP"}, "|"); html.UnescapeString(title) != want {
		t.Errorf("got  %s\nwant %s", html.UnescapeString(title), want)
	}
}
