package gomodule

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/cmd/beetle/internal/rebuild"
)

// A pkg is what go list says of a package.
type pkg struct {
	ImportPath, Dir string
	Module          *module // nil in the standard library
	Imports         []string

	GoFiles, SFiles, HFiles, EmbedFiles, IgnoredGoFiles, IgnoredOtherFiles []string
}

type module struct{ Path, Version, Dir, GoVersion string }

// Between them, these import every package that any platform does.
var platforms = []string{"linux/amd64", "darwin/arm64", "windows/amd64", "plan9/386"}

// Package engines is carried without its catalogue, and then imports only these of ours.
const enginesPackage, catalogueFile = rebuild.Module + "/engines", "catalogue.go"

var enginesImports = []string{rebuild.Module + "/machine", rebuild.Module + "/internal/engine/core"}

// carry adds the source of some of our packages and of all that they import, and returns their modules.
func (f files) carry(ctx context.Context, source rebuild.Source, ours []string) (map[string]module, error) {
	var needed []string
	for _, name := range ours {
		needed = append(needed, rebuild.Module+"/"+name)
	}
	known, err := list(ctx, source, needed)
	if err != nil {
		return nil, err
	}
	modules := map[string]module{}
	for i := 0; i < len(needed); i++ {
		p := known[needed[i]]
		if p.Module == nil {
			continue
		}
		names := slices.Concat(p.GoFiles, p.SFiles, p.HFiles, p.EmbedFiles, p.IgnoredGoFiles, p.IgnoredOtherFiles)
		if p.ImportPath == enginesPackage {
			names, p.Imports = slices.DeleteFunc(names, func(name string) bool { return name == catalogueFile }), enginesImports
		}
		if err := f.copyFrom(p.Dir, p.ImportPath, names); err != nil {
			return nil, err
		}
		modules[p.Module.Path] = *p.Module
		for _, imported := range p.Imports {
			if !slices.Contains(needed, imported) {
				needed = append(needed, imported)
			}
		}
	}
	for path, m := range modules {
		f[carriedDir+path+"/go.mod"] = fmt.Appendf(nil, "module %s\n\ngo %s\n", path, cmp.Or(m.GoVersion, "1.16"))
		if err := f.copyFrom(m.Dir, path, notices(m.Dir)); err != nil {
			return nil, err
		}
	}
	return modules, nil
}

// notices are the files that a licence wants kept with the source.
func notices(dir string) (names []string) {
	entries, _ := os.ReadDir(dir) // its packages were just read
	for _, entry := range entries {
		stem, _, _ := strings.Cut(entry.Name(), ".")
		if !entry.IsDir() && slices.Contains([]string{"LICENSE", "LICENCE", "COPYING", "NOTICE", "PATENTS"}, stem) {
			names = append(names, entry.Name())
		}
	}
	return names
}

func (f files) copyFrom(dir, importPath string, names []string) error {
	for _, name := range names {
		if strings.HasSuffix(name, "_test.go") {
			continue
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			return err
		}
		// Such a file is a generator, with imports of its own.
		if !bytes.Contains(data, []byte("\n//go:build ignore\n")) && !bytes.HasPrefix(data, []byte("//go:build ignore\n")) {
			f[carriedDir+importPath+"/"+name] = data
		}
	}
	return nil
}

// list describes the roots and all that they import, on any platform.
func list(ctx context.Context, source rebuild.Source, roots []string) (map[string]pkg, error) {
	const fields = "ImportPath,Dir,Module,Imports,GoFiles,SFiles,HFiles,EmbedFiles,IgnoredGoFiles,IgnoredOtherFiles"
	known := map[string]pkg{}
	for _, platform := range platforms {
		goos, goarch, _ := strings.Cut(platform, "/")
		var stderr bytes.Buffer
		cmd := exec.CommandContext(ctx, "go", append([]string{"list", "-deps", "-json=" + fields}, roots...)...)
		cmd.Dir, cmd.Stderr = string(source), &stderr
		cmd.Env = append(cmd.Environ(), "CGO_ENABLED=0", "GOWORK=off", "GOOS="+goos, "GOARCH="+goarch)
		out, err := cmd.Output()
		if err != nil {
			return nil, cmp.Or(ctx.Err(), fmt.Errorf("go list in %s: %w: %.500s", source, err, strings.Join(strings.Fields(stderr.String()), " ")))
		}
		for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
			var p pkg
			if err := decoder.Decode(&p); err != nil {
				return nil, fmt.Errorf("reading go list: %w", err)
			}
			earlier := known[p.ImportPath]
			p.Imports, p.EmbedFiles = append(p.Imports, earlier.Imports...), append(p.EmbedFiles, earlier.EmbedFiles...)
			known[p.ImportPath] = p
		}
	}
	return known, nil
}
