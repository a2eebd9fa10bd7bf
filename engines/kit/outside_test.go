package kit_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func shell(t *testing.T, dir, script string) (string, error) {
	command := exec.CommandContext(t.Context(), "sh", "-ec", script)
	command.Dir = dir
	out, err := command.CombinedOutput()
	return string(out), err
}

func mustRun(t *testing.T, dir, script string) string {
	t.Helper()
	out, err := shell(t, dir, script)
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, out)
	}
	return out
}

// This follows the manual's steps and then the lesson's exercise, both read from
// the docs. Only the folder and -short differ.
func TestEngineInAModuleOfItsOwn(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil || os.Getenv("CI") != "true" {
		t.Skip("this builds another module, so it needs sh and CI=true")
	}
	bin, module := t.TempDir(), filepath.Join(t.TempDir(), "myengine")
	mustRun(t, "../..", "go build -o '"+bin+"' ./cmd/beetle")
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))

	steps := regexp.MustCompile("(?s)## An engine of your own.*?```sh\n(.*?)```").FindStringSubmatch(read(t, "../../docs/engines.md"))
	if steps == nil {
		t.Fatal("the manual has no steps")
	}
	mustRun(t, "../..", strings.NewReplacer("../myengine", "'"+module+"'", "go test", "go test -short").Replace(steps[1]))

	t.Run("Ranked", func(t *testing.T) {
		var report struct {
			Groups []struct {
				Ranking struct{ Places []struct{ Engine string } }
			}
		}
		out := mustRun(t, module, "beetle report --format json results.txt")
		if err := json.Unmarshal([]byte(out), &report); err != nil || len(report.Groups) != 1 {
			t.Fatalf("want one group: %v\n%s", err, out)
		}
		for _, engine := range []string{"own", "switch"} {
			if places := report.Groups[0].Ranking.Places; !slices.Contains(places, struct{ Engine string }{engine}) {
				t.Errorf("%s is not among %v", engine, places)
			}
		}
	})

	t.Run("Exercise", func(t *testing.T) {
		definition := regexp.MustCompile(`(?s)\{\{define "dispatch"\}\}.*?\{\{end\}\}`)
		tries := definition.FindAllString(read(t, "../../docs/threading.md"), -1)
		if len(tries) != 2 {
			t.Fatalf("the lesson has %d definitions of dispatch, not a wrong one and a right one", len(tries))
		}
		path := filepath.Join(module, "dispatch.tmpl")
		test := func(try string) (string, error) {
			if err := os.WriteFile(path, []byte(definition.ReplaceAllLiteralString(read(t, path), try)), 0o666); err != nil {
				t.Fatal(err)
			}
			return shell(t, module, "go generate ./...; go test -short ./...")
		}
		if out, err := test(tries[0]); err == nil || !strings.Contains(out, "--- FAIL: TestSuite/") || !strings.Contains(out, "cycles") {
			t.Errorf("the suite did not find the wrong count: %v\n%s", err, out)
		}
		if out, err := test(tries[1]); err != nil {
			t.Errorf("%v\n%s", err, out)
		}
	})

	t.Run("BadTemplates", func(t *testing.T) {
		path := filepath.Join(module, "dispatch.tmpl")
		good, generated := read(t, path), read(t, filepath.Join(module, "checked_gen.go"))
		for _, bad := range []struct{ old, new, want string }{
			{"{{.Body}}", "{{.Body", "dispatch.tmpl:"},
			{"{{.Body}}", "{{.Bdy}}", "Bdy"},
			{`"decline"`, `"declines"`, `"decline"`},
			{"return ep, a, fuel", "return ep a", "return ep a"},
		} {
			if err := os.WriteFile(path, []byte(strings.Replace(good, bad.old, bad.new, 1)), 0o666); err != nil {
				t.Fatal(err)
			}
			if out, err := shell(t, module, "go generate ./..."); err == nil || !strings.Contains(out, bad.want) || strings.Contains(out, "panic") {
				t.Errorf("%s: %v\n%s", bad.new, err, out)
			}
		}
		if read(t, filepath.Join(module, "checked_gen.go")) != generated {
			t.Error("a bad template changed the generated code")
		}
	})
}

func TestExampleIsShortAndImportsNothingInternal(t *testing.T) {
	paths, err := filepath.Glob("../../examples/ownengine/*")
	if err != nil {
		t.Fatal(err)
	}
	byHand := 0
	for _, path := range paths {
		text := read(t, path)
		if strings.Contains(text, "/internal/") {
			t.Errorf("%s names an internal package", path)
		}
		if !strings.HasSuffix(path, "_gen.go") {
			byHand += strings.Count(text, "\n")
		}
	}
	if byHand == 0 || byHand >= 100 {
		t.Errorf("%d lines are written by hand, tests included", byHand)
	}
}
