// Package imports_test holds the direction of the module's imports.
package imports_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/beetlelab/beetle/"

// rows is the design. A package imports only from earlier rows and from its own
// entry. An entry takes in the folders under it that no other entry names.
var rows = [][]string{
	{"isa", "internal/routines", "internal/atomicfile", "internal/textfile", "internal/chart", "internal/gforth", "internal/turns"},
	{"machine", "internal/worker", "internal/native/execmem", "report"},
	{"library", "internal/forthmap"},
	{"internal/symbolic"},
	{"internal/engine"},
	{"internal/native", "engines/kit"},
	slices.Concat(portableEngines, []string{"nativethread", "nativecompile"}),
	{"engines"},
	{"internal/cycleclock", "internal/benchruns"},
	{"internal/verify"},
	{"engines/enginetest", "forth", "models"},
	{"bench"},
	{"cmd/beetle", "examples"},
}

var portableEngines = []string{
	"switchdispatch", "tabledispatch", "tokenthread", "closurethread", "tokenfused", "closurefused", "engines/plain", "engines/register",
}

func within(pkg, folder string) bool { return pkg == folder || strings.HasPrefix(pkg, folder+"/") }

// place returns the entry that pkg belongs to and its row, or -1.
func place(pkg string) (entry string, row int) {
	row = -1
	for i, entries := range rows {
		for _, e := range entries {
			if within(pkg, e) && len(e) > len(entry) {
				entry, row = e, i
			}
		}
	}
	return entry, row
}

// readImports returns what each package imports on any system, leaving out its
// tests. The module's own packages are named by their folders.
func readImports(t *testing.T) map[string][]string {
	t.Helper()
	const root = "../.."
	graph := map[string][]string{}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, d fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case d.IsDir() && name != "." && (d.Name() == "testdata" || strings.HasPrefix(d.Name(), ".")):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(root, name), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		imported := graph[path.Dir(name)]
		for _, spec := range file.Imports {
			imported = append(imported, strings.TrimPrefix(strings.Trim(spec.Path.Value, `"`), module))
		}
		slices.Sort(imported)
		graph[path.Dir(name)] = slices.Compact(imported)
		return nil
	})
	if err != nil || !slices.Contains(graph["machine"], "isa") {
		t.Fatalf("the module was not read: %v", err)
	}
	return graph
}

// reachable returns all that pkg imports, directly or through the module's packages.
func reachable(graph map[string][]string, pkg string) []string {
	found := []string{pkg}
	for i := 0; i < len(found); i++ {
		for _, imported := range graph[found[i]] {
			if !slices.Contains(found, imported) {
				found = append(found, imported)
			}
		}
	}
	return found[1:]
}

func TestImportsPointToEarlierRows(t *testing.T) {
	graph := readImports(t)
	for pkg, imports := range graph {
		entry, row := place(pkg)
		if row < 0 {
			t.Errorf("%s is in no row", pkg)
			continue
		}
		for _, imported := range imports {
			if _, ours := graph[imported]; !ours {
				continue
			}
			if other, otherRow := place(imported); other != entry && otherRow >= row {
				t.Errorf("%s imports %s, which is not in an earlier row", pkg, imported)
			}
		}
	}
}

func TestTheMachineAndPortableEnginesNeedNoOtherModule(t *testing.T) {
	graph := readImports(t)
	for pkg := range graph {
		if entry, _ := place(pkg); entry != "machine" && entry != "engines/kit" && !slices.Contains(portableEngines, entry) {
			continue
		}
		for _, imported := range reachable(graph, pkg) {
			if host, _, _ := strings.Cut(imported, "/"); strings.Contains(host, ".") || within(imported, "internal/native") {
				t.Errorf("%s depends on %s", pkg, imported)
			}
		}
	}
}

// Results are its only input.
func TestReportKnowsNoMachineOrEngine(t *testing.T) {
	graph := readImports(t)
	for _, imported := range reachable(graph, "report") {
		_, ours := graph[imported]
		if ours && !within(imported, "report") && imported != "internal/chart" && imported != "internal/textfile" {
			t.Errorf("report depends on %s", imported)
		}
	}
}
