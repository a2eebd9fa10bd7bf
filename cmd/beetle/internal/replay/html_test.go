package replay

import (
	"context"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/beetlelab/beetle/bench"
)

const hostileName = `</script><img/src=x>`

func samplePage(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "mine.fs")
	if err := os.WriteFile(path, []byte(": "+hostileName+" 500 0 do i i * 7 mod 1 and if i drop then loop ; : main "+hostileName+" ;"), 0o600); err != nil {
		t.Fatal(err)
	}
	var page strings.Builder
	if err := simulate(t, bench.Options{Files: []string{path}}, 1e6, "switch", "dtc").WriteHTML(t.Context(), &page); err != nil {
		t.Fatal(err)
	}
	return page.String()
}

func TestPageIsSelfContainedAndNamesStayText(t *testing.T) {
	page := samplePage(t)
	if found := regexp.MustCompile(`<img|https?:|\ssrc=|url\(`).FindString(page); found != "" || !strings.Contains(page, html.EscapeString(hostileName)) {
		t.Errorf("the page has %q, or lacks the word", found)
	}
}

// This works the page as a reader would, and writes what it then shows into the title.
const reader = `<script>
const seen = [], press = key => document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
const note = (...selectors) => seen.push(...selectors.map(s => document.querySelector(s).textContent));
for (let i = 0; i < 12; i++) byId("forward").click();
note("#listing .now", "#switch .verdict", "#dtc .verdict", "#dtc tr.now");
press("ArrowRight");
note("#dtc .verdict");
press("ArrowRight"); press("ArrowRight");
note("#dtc .verdict");
press("End");
note("#switch .score", "#dtc .score");
byId("predictor").value = "two-level";
byId("predictor").dispatchEvent(new Event("change"));
byId("back").click(); press("ArrowLeft");
note("#switch .verdict", "#switch tr.now");
document.body.style.width = "320px";
seen.push([...document.querySelectorAll("body, nav, section, .entries")].some(part => part.scrollWidth > part.clientWidth) ? "clipped" : "fits");
document.title = seen.join("|");
</script>`

func TestPageInChromium(t *testing.T) {
	if _, err := exec.LookPath("chromium"); err != nil || testing.Short() {
		t.Skip("needs chromium, and no -short")
	}
	dir := must(os.MkdirTemp("", "beetle-chromium"))(t) // Its helpers may outlive it, which t.TempDir would not forgive.
	defer os.RemoveAll(dir)
	if err := os.WriteFile(filepath.Join(dir, "page.html"), []byte(samplePage(t)+reader), 0o600); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	browser := exec.CommandContext(ctx, "chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--dump-dom", "--user-data-dir="+dir, "file://"+filepath.Join(dir, "page.html"))
	if os.Geteuid() == 0 {
		browser.Args = append(browser.Args, "--no-sandbox") // It will not start as root otherwise.
	}
	title := regexp.MustCompile(`<title>(.*?)</title>`).FindStringSubmatch(string(must(browser.Output())(t)))
	want := strings.Join([]string{
		"+", "Miss. The shared jump goes to +, but the guess was DUP.", "Miss. The jump in DUP goes to +, but the guess was DROP.", "in DUPanyDROP",
		"Hit. The jump in + goes to DUP, as guessed.", "No dispatch: translating removed this NEXT.",
		// On dtc, 10 jumps up to the second pass, DUP's twice in each of five more, and 2 to halt.
		"Missed so far: 43 of 43", "Missed so far: 22 of 36",
		"Hit. The shared jump goes to (LOOP)I, as guessed.", "shared+ DUP DROP NEXT(LOOP)I", "fits",
	}, "|")
	if title == nil || html.UnescapeString(title[1]) != want {
		t.Errorf("got  %q\nwant %q", title, want)
	}
}
