// Package gforth finds the files of an installed Gforth, whose sample programs
// and tests serve as input that this project did not write.
package gforth

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
)

// Dir returns the folder that holds Gforth's siev.fs, bubble.fs, matrix.fs and
// fib.fs. It prefers the installation that the gforth on the PATH belongs to.
func Dir() (string, error) {
	prefixes := []string{"/usr", "/usr/local", "/opt/homebrew"}
	if program, err := exec.LookPath("gforth"); err == nil {
		if resolved, err := filepath.EvalSymlinks(program); err == nil {
			prefixes = slices.Insert(prefixes, 0, filepath.Dir(filepath.Dir(resolved)))
		}
	}
	for _, prefix := range prefixes {
		root := filepath.Join(prefix, "share", "gforth")
		versions, _ := os.ReadDir(root) // most prefixes have none
		for _, version := range slices.Backward(versions) {
			dir := filepath.Join(root, version.Name())
			if _, err := os.Stat(filepath.Join(dir, "siev.fs")); err == nil {
				return dir, nil
			}
		}
	}
	return "", errors.New("no installation of Gforth was found (on Debian: apt install gforth)")
}
