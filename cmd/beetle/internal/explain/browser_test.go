package explain

import (
	"context"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/beetlelab/beetle/engines"
)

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

// titleInChromium returns the title of a page once its scripts have run.
func titleInChromium(t *testing.T, page string) string {
	t.Helper()
	browser, err := exec.LookPath("chromium")
	if err != nil || testing.Short() {
		t.Skip("needs chromium, and no -short")
	}
	dir := t.TempDir()
	path := filepath.Join(dir, "page.html")
	if err := os.WriteFile(path, []byte(page), 0o600); err != nil {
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
	return html.UnescapeString(title)
}

func TestPageInChromium(t *testing.T) {
	title := titleInChromium(t, samplePage(t)+reader)
	const dup, times, exit = "<1> 7,DUP,entry 1,DUP,2", "<2> 7 7,*,entry 37,*,2", "<1> 49,EXIT,entry 74,EXIT,2"
	if want := strings.Join([]string{dup, times, exit, exit, times, dup, exit, dup, hostileName + ": DUP"}, "|"); title != want {
		t.Errorf("got  %s\nwant %s", title, want)
	}
}

// This opens everything, at the widths of a phone and a laptop, and lists the text that does not fit.
const measurer = `<script>
const clipped = [];
document.querySelectorAll("details").forEach(part => part.open = true);
for (const width of [320, 1280]) {
  document.body.style.width = width + "px";
  for (const part of document.querySelectorAll("body, .words, nav, section, pre"))
    if (part.scrollWidth > part.clientWidth) clipped.push(width + " " + part.tagName + " " + part.textContent.slice(0, 40));
  for (const text of document.querySelectorAll(".box text")) {
    const inner = text.getBBox(), outer = text.parentNode.querySelector("rect").getBBox();
    if (inner.x + inner.width > outer.x + outer.width || inner.y + inner.height > outer.y + outer.height || text.textContent.includes("…"))
      clipped.push(width + " box " + text.textContent);
  }
}
document.title = clipped.slice(0, 5).join("|") || "all fits";
</script>`

func TestNothingIsClipped(t *testing.T) {
	long := strings.Repeat("long-name", 8)
	source := ": " + long + " 0 swap 0 do i 100000000 + over = if 1+ then loop ; : top 2 " + long + " . ;"
	var page strings.Builder
	if err := explain(t, source, "top", engines.All()...).WriteHTML(&page); err != nil {
		t.Fatal(err)
	}
	if title := titleInChromium(t, page.String()+measurer); title != "all fits" {
		t.Error(title)
	}
}
