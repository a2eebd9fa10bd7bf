package rebuild

import (
	"archive/tar"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/beetlelab/beetle/internal/turns"
)

// A Revision is a commit in a clone. Nothing here changes the clone.
type Revision struct {
	Name   string // as the user gave it
	Commit string // the full hash
	clone  Source
}

func (s Source) git(ctx context.Context, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, "git", args...)
	cmd.Dir = string(s)
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		cause, _, _ := strings.Cut(string(exit.Stderr), "\n")
		err = fmt.Errorf("git: %s", strings.TrimPrefix(cause, "fatal: "))
	}
	return out, cmp.Or(ctx.Err(), err)
}

// Revision finds the commit that git knows by a name.
func (s Source) Revision(ctx context.Context, name string) (Revision, error) {
	if _, err := exec.LookPath("git"); err != nil {
		return Revision{}, errors.New("building a revision needs git, and there is none on the PATH")
	}
	if _, err := s.git(ctx, "rev-parse", "--git-dir"); err != nil {
		return Revision{}, fmt.Errorf("cannot read the history of %s: %w", s, err)
	}
	// In two steps, because a suffix would become part of a name such as :/text.
	commit := name
	for _, suffix := range []string{"", "^{commit}"} {
		out, err := s.git(ctx, "rev-parse", "--verify", "--quiet", "--end-of-options", commit+suffix)
		if commit = strings.TrimSpace(string(out)); err != nil || strings.HasPrefix(commit, "^") {
			return Revision{}, cmp.Or(ctx.Err(), fmt.Errorf("unknown revision %q: it names no commit in %s", name, s))
		}
	}
	return Revision{name, commit, s}, nil
}

// Short is enough of the hash to tell commits apart.
func (r Revision) Short() string { return r.Commit[:12] }

func (r Revision) String() string {
	if strings.HasPrefix(r.Commit, r.Name) {
		return "revision " + r.Name
	}
	return fmt.Sprintf("revision %s (%s)", r.Name, r.Short())
}

// CheckTurns refuses a revision whose builds could not take turns under this program.
func (r Revision) CheckTurns(ctx context.Context) error {
	text, _ := r.clone.git(ctx, "cat-file", "blob", r.Commit+":./"+turns.VersionFile) // an old one has none
	return cmp.Or(ctx.Err(), checkTurns(r.String(), text))
}

// Predates reports whether a name is in the working tree's files but in none of the revision's.
func (r Revision) Predates(ctx context.Context, name string) bool {
	_, err := r.clone.git(ctx, "grep", "--quiet", "--fixed-strings", "-e", name, r.Commit, "--")
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != 1 {
		return false
	}
	_, err = r.clone.git(ctx, "grep", "--quiet", "--untracked", "--fixed-strings", "-e", name)
	return err == nil
}

// Export writes the revision's regular files into dir.
func (r Revision) Export(ctx context.Context, dir string) (Source, error) {
	archive, err := r.clone.git(ctx, "archive", "--format=tar", r.Commit)
	if err != nil {
		return "", err
	}
	for files := tar.NewReader(bytes.NewReader(archive)); ; {
		file, err := files.Next()
		switch {
		case errors.Is(err, io.EOF):
			return Source(dir), nil
		case err != nil:
			return "", err
		case file.Typeflag != tar.TypeReg || !filepath.IsLocal(file.Name):
			continue
		}
		path := filepath.Join(dir, file.Name)
		data, err := io.ReadAll(files)
		if err := cmp.Or(err, os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, data, 0o600)); err != nil {
			return "", err
		}
	}
}
