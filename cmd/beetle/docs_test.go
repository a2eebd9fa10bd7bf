package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/beetlelab/beetle/engines"
)

func eachPage(t *testing.T, test func(t *testing.T, path, text string)) {
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatal("no docs", err)
	}
	for _, path := range append(pages, "../../README.md") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		t.Run(filepath.Base(path), func(t *testing.T) { test(t, path, string(text)) })
	}
}

func blocks(text, language string) (found []string) {
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}

// Each command in a console block is run as if in a clone. The lines shown after
// it must be in its output, in order; spacing and lines of "..." do not count.
func TestConsoleBlocks(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil || runtime.GOARCH != "amd64" || len(engines.Unavailable()) > 0 {
		t.Skip("the examples need sh, and every engine on amd64")
	}
	squeeze := func(line string) string { return strings.Join(strings.Fields(line), " ") }
	eachPage(t, func(t *testing.T, _, text string) {
		t.Parallel()
		dir := t.TempDir()
		for _, folder := range []string{"examples", "bench/workloads", "results"} {
			if err := os.CopyFS(filepath.Join(dir, folder), os.DirFS("../../"+folder)); err != nil {
				t.Fatal(err)
			}
		}
		for _, example := range strings.Split("\n"+strings.Join(blocks(text, "console"), ""), "\n$ ")[1:] {
			command, shown, _ := strings.Cut(example, "\n")
			if strings.HasPrefix(command, "beetle bench") {
				command += " --count 1" // which is quick, and shows no less that it works
			}
			shell := exec.CommandContext(t.Context(), "sh", "-c", command)
			shell.Dir = dir
			out, err := shell.CombinedOutput()
			if (err != nil) != strings.HasPrefix(shown, "beetle: ") {
				t.Fatalf("%s: %v\n%s", command, err, out)
			}
			rest := strings.Split(string(out), "\n")
			for want := range strings.Lines(shown) {
				if want = squeeze(want); want == "..." || want == "" {
					continue
				}
				at := slices.IndexFunc(rest, func(line string) bool { return squeeze(line) == want })
				if at < 0 {
					t.Fatalf("%s: no line %q in\n%s", command, want, out)
				}
				rest = rest[at+1:]
			}
		}
	})
}

// Commands in sh blocks need the reader's own files or hosts, so only their names and flags are checked.
func TestOtherCommandsExist(t *testing.T) {
	eachPage(t, func(t *testing.T, _, text string) {
		for _, line := range regexp.MustCompile(`(?m)^beetle ([^#>|\n]*)`).FindAllStringSubmatch(strings.Join(blocks(text, "sh"), ""), -1) {
			root := newRootCommand()
			root.InitDefaultCompletionCmd()
			words := strings.Fields(regexp.MustCompile(`'[^']*'`).ReplaceAllString(line[1], "quoted"))
			cmd, args, err := root.Find(words)
			if err == nil {
				err = cmd.ParseFlags(args)
			}
			if err != nil && !errors.Is(err, pflag.ErrHelp) {
				t.Errorf("%s: %v", line[0], err)
			}
		}
	})
}

func TestLinks(t *testing.T) {
	eachPage(t, func(t *testing.T, path, text string) {
		text = regexp.MustCompile("(?s)```.*?```").ReplaceAllString(text, "")
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`).FindAllStringSubmatch(text, -1) {
			target := path
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(path), link[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Error(err)
			}
			page, _ := os.ReadFile(target) // a folder has no headings
			var anchors []string
			for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(string(page), -1) {
				plain := regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(heading[1]), "")
				anchors = append(anchors, strings.ReplaceAll(plain, " ", "-"))
			}
			if link[2] != "" && !slices.Contains(anchors, link[2]) {
				t.Errorf("%s has no heading %s", target, link[2])
			}
		}
	})
}
