package machine_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/beetlelab/beetle/machine"
)

func TestRootFilesConfine(t *testing.T) {
	outside := t.TempDir()
	box, secret := filepath.Join(outside, "box"), filepath.Join(outside, "secret")
	must(t, os.Mkdir(box, 0o700))
	must(t, os.WriteFile(secret, nil, 0o600))
	must(t, os.WriteFile(filepath.Join(box, "mine"), nil, 0o600))
	if err := os.Symlink(outside, filepath.Join(box, "link")); err != nil {
		t.Skip(err)
	}
	root, err := os.OpenRoot(box)
	must(t, err)
	defer root.Close()
	files := machine.RootFiles(root)
	for _, name := range []string{"mine", filepath.Join(box, "mine")} {
		file, err := files.Open(name, os.O_RDONLY)
		must(t, err)
		must(t, file.Close())
	}
	for _, name := range []string{"../secret", secret, "link/secret"} {
		if _, err := files.Open(name, os.O_RDONLY); err == nil || files.Remove(name) == nil ||
			files.Rename(name, "taken") == nil || files.Rename("mine", name) == nil {
			t.Errorf("%s can be reached", name)
		}
	}
}

// The docs warn of this.
func TestRootFilesFollowAHardLink(t *testing.T) {
	box, secret := t.TempDir(), filepath.Join(t.TempDir(), "secret")
	must(t, os.WriteFile(secret, []byte("text"), 0o600))
	if err := os.Link(secret, filepath.Join(box, "link")); err != nil {
		t.Skip(err)
	}
	root, err := os.OpenRoot(box)
	must(t, err)
	defer root.Close()
	file, err := machine.RootFiles(root).Open("link", os.O_WRONLY|os.O_TRUNC)
	must(t, err)
	must(t, file.Close())
	if text, err := os.ReadFile(secret); err != nil || len(text) > 0 {
		t.Errorf("the file outside holds %q (%v)", text, err)
	}
}
