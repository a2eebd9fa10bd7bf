package history

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
)

func mustLoad(t *testing.T, path string) *History {
	t.Helper()
	h := History{warnings: t.Output()}
	if err := h.load(path); err != nil {
		t.Fatal(err)
	}
	return &h
}

func TestPromptsShareAPrivateHistory(t *testing.T) {
	path := filepath.Join(t.TempDir(), "beetle", "history")
	var prompts sync.WaitGroup
	for prompt := range 4 {
		h := mustLoad(t, path)
		prompts.Go(func() {
			for i := range 25 {
				for _, line := range []string{fmt.Sprint(prompt, i), fmt.Sprint(prompt, i), "", " secret"} {
					h.Add(line)
					h.Save()
				}
			}
		})
	}
	prompts.Wait()
	if lines := mustLoad(t, path).lines; len(lines) != 100 || len(slices.Compact(slices.Sorted(slices.Values(lines)))) != 100 {
		t.Errorf("the history has %q", lines)
	}
	if info, err := os.Stat(path); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("got %v, %v", info, err)
	}
}

func TestHistoryIsBoundedAndClean(t *testing.T) {
	path := filepath.Join(t.TempDir(), "history")
	for _, line := range []string{"short\r\n", strings.Repeat("x", 4000) + "\n"} {
		if err := os.WriteFile(path, []byte(strings.Repeat(line, 1500)+"\x1b[2J\n\xff\nunended"), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := addToFile(path, "new"); err != nil {
			t.Fatal(err)
		}
		data, err := os.ReadFile(path)
		text := string(data)
		if err != nil || len(text) > maxBytes || strings.Count(text, "\n") > maxLines ||
			!strings.HasSuffix(text, strings.TrimSpace(line)+"\nunended\nnew\n") {
			t.Errorf("%d bytes end in %q, error %v", len(text), text[max(0, len(text)-40):], err)
		}
	}
}

func TestHistoryThatCannotBeSavedWarnsOnce(t *testing.T) {
	var screen strings.Builder
	h := History{path: t.TempDir(), warnings: &screen}
	for _, line := range []string{"a", "b"} {
		h.Add(line)
		h.Save()
	}
	if strings.Count(screen.String(), "not saved") != 1 || h.Len() != 2 {
		t.Errorf("kept %q and said %q", h.lines, screen.String())
	}
}
