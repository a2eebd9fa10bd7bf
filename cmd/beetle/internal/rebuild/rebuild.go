// Package rebuild compiles the beetle command again, for another platform, with
// its functions in another order, or from another revision.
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

	"github.com/beetlelab/beetle/internal/turns"
)

// Module is the path of the project's module.
const Module = "github.com/beetlelab/beetle"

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
	i := slices.Index(words, Module)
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
	// Without its path, the same source gives the same program and reuses the build cache.
	cmd := exec.CommandContext(ctx, "go", "build", "-trimpath", "-buildvcs=false", fmt.Sprintf("-ldflags=-s -randlayout=%d", layout), "-o", path, "./cmd/beetle")
	cmd.Dir = string(s)
	cmd.Env = append(cmd.Environ(), "CGO_ENABLED=0", "GOWORK=off", "GOOS="+target.OS, "GOARCH="+target.Arch, "GOTMPDIR="+filepath.Dir(filepath.Dir(path)))
	if out, err := cmd.CombinedOutput(); err != nil {
		return "", cmp.Or(ctx.Err(), fmt.Errorf("go build for %v: %w: %.500s", target, err, bytes.Join(bytes.Fields(out), []byte(" "))))
	}
	return path, nil
}

// BuildLayouts builds layouts 1 to n, or the linker's own order if n is 0.
func (s Source) BuildLayouts(ctx context.Context, dir string, target Platform, n int) ([]string, error) {
	var programs []string
	for layout := min(1, n); layout <= n; layout++ {
		program, err := s.Build(ctx, dir, target, layout)
		if err != nil {
			return nil, err
		}
		programs = append(programs, program)
	}
	return programs, nil
}

// CheckTurns refuses a source whose builds could not take turns under this program.
func (s Source) CheckTurns() error {
	text, _ := os.ReadFile(filepath.Join(string(s), turns.VersionFile)) // an old clone has none
	return checkTurns("the source in "+string(s), text)
}

func checkTurns(name string, versionFile []byte) error {
	switch version := turns.VersionIn(versionFile); {
	case version < turns.Version:
		return fmt.Errorf("%s is too old to be measured by turns: run its own beetle bench, and compare the files with beetle report", name)
	case version > turns.Version:
		return fmt.Errorf("%s takes turns in a newer way than this program knows: use a newer beetle", name)
	}
	return nil
}
