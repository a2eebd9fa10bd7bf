//go:build unix

package forth_test

import (
	"errors"
	"os"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/machine"
)

// keepingFiles removes nothing, so that temporary files can be looked at.
type keepingFiles struct{ machine.FileSystem }

func (keepingFiles) Remove(string) error { return nil }

func TestRewritingAFileExposesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	root, err := os.OpenRoot(".")
	if err != nil {
		t.Fatal(err)
	}
	defer root.Close()
	for name, files := range map[string]machine.FileSystem{"host": machine.HostFiles(), "root": machine.RootFiles(root)} {
		system, err := forth.New(machine.Config{Memory: 1 << 20, Files: keepingFiles{files}}, engines.Reference().New)
		if err := errors.Join(err, os.WriteFile(name, nil, 0o600), os.Chmod(name, 0o640)); err != nil {
			t.Fatal(err)
		}
		code := `s" ` + name + `" r/w create-file throw value f  s" secret" f write-file throw  3 0 f resize-file throw`
		if err := errors.Join(system.Evaluate(t.Context(), "t", code), system.Close()); err != nil {
			t.Fatal(err)
		}
		for path, want := range map[string]os.FileMode{name: 0o640, name + ".resize": 0o600} {
			info, err := os.Stat(path)
			if err != nil {
				t.Fatal(err)
			}
			if info.Mode() != want || info.Size() != 3 {
				t.Errorf("%s has %d bytes and %v, want 3 and %v", path, info.Size(), info.Mode(), want)
			}
		}
	}
}
