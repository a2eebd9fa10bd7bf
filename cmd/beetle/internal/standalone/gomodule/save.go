package gomodule

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
)

// The manifest tells a later build which files are its own to replace.
const manifest, manifestHeading = "beetle.sum", "# The files that beetle build wrote, and may replace while they are unchanged.\n"

// checksum overlooks the line ends that git may change.
func checksum(data []byte) string {
	return fmt.Sprintf("%x", sha256.Sum256(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))))
}

func (f files) save(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	stale, err := f.checkRoom(root)
	if err != nil {
		return fmt.Errorf("nothing was written to %s: %w", dir, err)
	}
	for _, name := range stale {
		if err := root.Remove(name); err != nil {
			return err
		}
		for folder := path.Dir(name); folder != "." && root.Remove(folder) == nil; { // only an empty one goes
			folder = path.Dir(folder)
		}
	}
	sums := []byte(manifestHeading)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		if err := root.MkdirAll(path.Dir(name), 0o777); err != nil {
			return err
		}
		if err := root.WriteFile(name, f[name], 0o666); err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%s  %s\n", checksum(f[name]), name)
	}
	return root.WriteFile(manifest, sums, 0o666)
}

// checkRoom fails if saving would lose anything, and returns the files of an earlier build that are no longer needed.
func (f files) checkRoom(root *os.Root) (stale []string, err error) {
	inTheWay := func(name string) error {
		return fmt.Errorf("%s is not as beetle build wrote it; move it away, or name another folder", name)
	}
	text, err := root.ReadFile(manifest)
	sums, ours := strings.CutPrefix(strings.ReplaceAll(string(text), "\r", ""), manifestHeading)
	if !ours && !errors.Is(err, fs.ErrNotExist) {
		return nil, inTheWay(manifest)
	}
	earlier := map[string]string{}
	for line := range strings.Lines(sums) {
		if sum, name, ok := strings.Cut(strings.TrimSuffix(line, "\n"), "  "); ok {
			earlier[name] = sum
		}
	}
	names := slices.AppendSeq(slices.Collect(maps.Keys(f)), maps.Keys(earlier))
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		info, err := root.Lstat(name)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			continue
		case err != nil:
			return nil, err
		case !info.Mode().IsRegular():
			return nil, inTheWay(name)
		}
		present, err := root.ReadFile(name)
		if err != nil {
			return nil, err
		}
		wanted, needed := f[name]
		if checksum(present) != earlier[name] && (!needed || !bytes.Equal(present, wanted)) {
			return nil, inTheWay(name)
		}
		if !needed {
			stale = append(stale, name)
		}
	}
	return stale, nil
}
