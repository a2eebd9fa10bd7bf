package machine

import (
	"os"
	"path/filepath"
)

// RootFiles grants access to the files under root and to no others, whatever
// names or symbolic links a program uses. Relative names start at root. As with
// [os.Root], a hard link, mount or device that is already under root can be used,
// wherever it leads.
func RootFiles(root *os.Root) FileSystem {
	dir, _ := filepath.Abs(root.Name()) // if that fails, every absolute name is refused
	return rootFiles{root, dir}
}

type rootFiles struct {
	root *os.Root
	dir  string
}

// local lets an absolute name of a file under the root work. Only os.Root confines.
func (f rootFiles) local(name string) string {
	if relative, err := filepath.Rel(f.dir, name); err == nil && filepath.IsAbs(name) {
		return relative
	}
	return name
}

func (f rootFiles) Open(name string, flag int) (File, error) {
	file, err := f.root.OpenFile(f.local(name), flag, creationMode(name))
	if err != nil {
		return nil, err
	}
	return file, nil
}

func (f rootFiles) Rename(from, to string) error { return f.root.Rename(f.local(from), f.local(to)) }
func (f rootFiles) Remove(name string) error     { return f.root.Remove(f.local(name)) }
