package bench

import (
	"context"
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/forth"
)

//go:embed workloads/*.fs
var workloadSources embed.FS

// A workload is a built-in Forth program, workloads/NAME.fs. Its main leaves
// one number, the same on every call.
type workload struct {
	name   string
	result int32
}

var workloads = []workload{
	{"sieve", 31668},
	{"fib", 317811},
	{"sort", 16237742},
	{"matrix", 4759326},
	{"queens", 704},
	{"words", 5452920},
	{"execute", 26073672},
	{"compile", 125207916},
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

func (w workload) program(source string) *program {
	return &program{
		name:    w.name,
		version: sourceVersion(source),
		result:  []int32{w.result},
		load: forthLoader(func(ctx context.Context, system *forth.System) error {
			return system.Evaluate(ctx, w.name+".fs", source)
		}),
	}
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
