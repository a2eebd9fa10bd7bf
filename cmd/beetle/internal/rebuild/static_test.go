package rebuild

import (
	"debug/elf"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestADynamicProgramIsRebuiltOrWarnedOf(t *testing.T) {
	const dynamic = "/bin/sh"
	if file, err := elf.Open(dynamic); err != nil || file.Section(".interp") == nil || file.Close() != nil {
		t.Skipf("%s is not a dynamically linked ELF file", dynamic)
	}
	source := t.TempDir()
	if err := errors.Join(
		os.MkdirAll(filepath.Join(source, "cmd/beetle"), 0o777),
		os.WriteFile(filepath.Join(source, "go.mod"), []byte("module "+Module), 0o666),
		os.WriteFile(filepath.Join(source, "cmd/beetle/main.go"), []byte("package main\nfunc main() {}"), 0o666),
	); err != nil {
		t.Fatal(err)
	}
	choose := func(self, source string) (path, said string) {
		path, err := staticCopy(t.Context(), self, t.TempDir(), func() (Source, error) { return Find(source) }, func(line string) { said += line })
		if err != nil {
			t.Fatal(err)
		}
		return path, said
	}
	if path, said := choose(dynamic, t.TempDir()); path != dynamic || !strings.HasPrefix(said, "warning: ") {
		t.Errorf("without source: got %s, %q", path, said)
	}
	static, said := choose(dynamic, source)
	if static == dynamic || strings.Contains(said, "warning") {
		t.Fatalf("with source: got %s, %q", static, said)
	}
	if path, said := choose(static, source); path != static || said != "" {
		t.Errorf("a static program: got %s, %q", path, said)
	}
}
