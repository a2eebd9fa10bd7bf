// Package rebuild compiles the beetle command again, for another platform or
// with its functions in another order.
package rebuild

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

const module = "github.com/beetlelab/beetle"

// A Platform is a GOOS and a GOARCH.
type Platform struct{ OS, Arch string }

// Here is the platform of the running program.
func Here() Platform { return Platform{runtime.GOOS, runtime.GOARCH} }

func (p Platform) String() string { return p.OS + "/" + p.Arch }

// Source is the root of a clone of the project.
type Source string

// Find checks for Go and finds the source: in dir if that is given, or else
// around the current directory, or else where this program was built.
func Find(dir string) (Source, error) {
	if _, err := exec.LookPath("go"); err != nil {
		return "", errors.New("rebuilding needs Go, and there is no go command on the PATH")
	}
	if dir != "" {
		if !isSource(dir) {
			return "", fmt.Errorf("rebuilding needs Beetle's source, and %s is not the root of a clone", dir)
		}
		return Source(dir), nil
	}
	current, _ := os.Getwd()
	_, builtFrom, _, _ := runtime.Caller(0)
	for _, dir := range []string{current, builtFrom} {
		for ; filepath.IsAbs(dir) && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
			if isSource(dir) {
				return Source(dir), nil
			}
		}
	}
	return "", errors.New("rebuilding needs Beetle's source: run in a clone, or name one with --source")
}

func isSource(dir string) bool {
	text, _ := os.ReadFile(filepath.Join(dir, "go.mod"))
	words := strings.Fields(string(text))
	i := slices.Index(words, module)
	return i > 0 && words[i-1] == "module"
}

// Build writes the command into dir and returns its path. A layout other than 0
// seeds the linker's shuffle of the functions.
func (s Source) Build(ctx context.Context, dir string, target Platform, layout int) (string, error) {
	path, err := filepath.Abs(filepath.Join(dir, fmt.Sprintf("%s-%s-%d", target.OS, target.Arch, layout), "beetle"))
	if err != nil {
		return "", err
	}
	if target.OS == "windows" {
		path += ".exe"
	}
	cmd := exec.CommandContext(ctx, "go", "build", "-buildvcs=false", fmt.Sprintf("-ldflags=-s -randlayout=%d", layout), "-o", path, "./cmd/beetle")
	cmd.Dir = string(s)
	cmd.Env = append(cmd.Environ(), "CGO_ENABLED=0", "GOOS="+target.OS, "GOARCH="+target.Arch, "GOTMPDIR="+filepath.Dir(filepath.Dir(path)))
	if out, err := cmd.CombinedOutput(); err != nil {
		return "", cmp.Or(ctx.Err(), fmt.Errorf("go build for %v: %w: %.500s", target, err, bytes.Join(bytes.Fields(out), []byte(" "))))
	}
	return path, nil
}
