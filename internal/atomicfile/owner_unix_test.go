//go:build unix

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestReplacingKeepsPermissions(t *testing.T) {
	for _, test := range []struct{ earlier, perm, want fs.FileMode }{
		{0o600, 0o666, 0o600},
		{0o666, 0o666, 0o666}, // whatever the umask
		{0o444, 0o666, 0o444},
		{0o700, 0o777, 0o700},
		{0o744, 0o777, 0o744},
		{0o640, 0o777, 0o750},
		{0o666, 0o600, 0o600},
	} {
		dir := t.TempDir()
		path, link := filepath.Join(dir, "out"), filepath.Join(dir, "link")
		err := errors.Join(os.WriteFile(path, nil, 0o600), os.Chmod(path, test.earlier), os.Symlink(path, link), Write(link, []byte("new"), test.perm))
		info, statErr := os.Stat(path)
		if err != nil || statErr != nil {
			t.Fatal(err, statErr)
		}
		if info.Mode() != test.want || info.Size() != 3 {
			t.Errorf("%v written as %v has %d bytes and %v, want %v", test.earlier, test.perm, info.Size(), info.Mode(), test.want)
		}
	}
}

func TestReplacingKeepsTheOwner(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	if err := errors.Join(os.WriteFile(path, nil, 0o640), os.Chown(path, 1234, 5678)); err != nil {
		t.Skip("only root can give a file away:", err)
	}
	var stat syscall.Stat_t
	if err := errors.Join(Write(path, nil, 0o666), syscall.Stat(path, &stat)); err != nil || stat.Uid != 1234 || stat.Gid != 5678 {
		t.Errorf("it belongs to %d:%d (%v)", stat.Uid, stat.Gid, err)
	}
}
