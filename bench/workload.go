package bench

import (
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"slices"
	"strings"
)

//go:embed workloads/*.fs
var workloadSources embed.FS

// A workload is a built-in Forth program, workloads/NAME.fs. Its main leaves
// one number, the same on every call.
type workload struct {
	name   string
	result int32
}

var workloads = slices.Concat(smallWorkloads, applications)

// In a small workload a few words do all the work.
var smallWorkloads = []workload{
	{"sieve", 31668},
	{"fib", 317811},
	{"sort", 16237742},
	{"matrix", 4759326},
	{"queens", 704},
	{"words", 5452920},
	{"execute", 26073672},
	{"compile", 125207916},
}

// An application has hundreds of warm words, and none that is very hot.
var applications = []workload{
	{"chess", 11501551},
	{"compiler", 3508740},
	{"simulator", 1018699785},
	{"lisp", 799841454},
}

// Applications lists the workloads that are the size of real programs. They are
// for judging engines, so no engine may be trained on them.
func Applications() (names []string) {
	for _, w := range applications {
		names = append(names, w.name)
	}
	return names
}

func workloadNamed(name string) workload {
	return workloads[slices.IndexFunc(workloads, func(w workload) bool { return w.name == name })]
}

func (w workload) source() string {
	source, err := workloadSources.ReadFile("workloads/" + w.name + ".fs")
	if err != nil {
		panic(err) // the list above names a file that was not embedded
	}
	return string(source)
}

func (w workload) program(text string) *program {
	s := &script{Sources: []source{{Path: verbatim(w.name + ".fs"), Text: verbatim(text)}}}
	return &program{name: w.name, version: sourceVersion(text), result: []int32{w.result}, load: s.load}
}

// sourceVersion identifies Forth source however its lines end, so that a
// checkout on Windows measures the same version.
func sourceVersion(source string) string {
	return hash([]byte(strings.ReplaceAll(source, "\r\n", "\n")))
}

func hash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:6])
}
