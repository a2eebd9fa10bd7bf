// Package results reads Go benchmark format and sorts the samples into groups
// that are safe to pool.
//
// An input holds one or more runs: a header of configuration lines, then result
// lines. Samples share a [Group] only if their [Setup] and the versions of
// their workloads agree. Every benchmark with an engine in its name is kept,
// with every unit, whether or not the analysis has a use for it.
package results

import (
	"errors"
	"slices"
)

// Setup is what must agree before samples are pooled. An empty field was not
// recorded, and agrees only with another empty field.
type Setup struct {
	CPU        string `json:"cpu"`
	Cores      string `json:"cpu_cores"`
	OS         string `json:"goos"`
	Arch       string `json:"goarch"`
	GoVersion  string `json:"go_version"`
	ForthImage string `json:"forth_image"`
	Checked    string `json:"checked"`
}

// Setting is one field of a Setup, under the key of its configuration line.
type Setting struct{ Key, Value string }

func (s *Setup) fields() []setupField {
	return []setupField{
		{"cpu", &s.CPU}, {"cpu-cores", &s.Cores}, {"goos", &s.OS}, {"goarch", &s.Arch},
		{"go-version", &s.GoVersion}, {"forth-image", &s.ForthImage}, {"checked", &s.Checked},
	}
}

type setupField struct {
	key   string
	value *string
}

// Settings lists the fields, always in the same order.
func (s Setup) Settings() []Setting {
	var settings []Setting
	for _, f := range s.fields() {
		settings = append(settings, Setting{f.key, *f.value})
	}
	return settings
}

// The benchmarks that the lab writes.
const (
	Program  = "Program"
	Dispatch = "Dispatch"
)

// MainUnit is the unit without which a result of each benchmark is useless.
var MainUnit = map[string]string{Program: "ns/op", Dispatch: "ns/dispatch"}

// Name is a benchmark name taken apart.
type Name struct {
	Benchmark string // Program, Dispatch or any other
	Case      string // the workload or kernel, then any other parts of the name
	Engine    string
}

// Series is every sample of one benchmark.
type Series struct {
	Name
	Values map[string][]float64 // by unit, as written in the input
}

// Group is the samples that may be pooled and compared.
type Group struct {
	Setup    Setup
	Versions map[string]string // by workload; empty if not recorded
	Sources  []string          // the inputs that contributed
	Runs     int
	Series   []*Series // in order of appearance

	byName  map[Name]*Series
	lastRun int
}

// Set is everything read so far. The zero value is empty and ready to use.
type Set struct {
	Groups   []*Group
	Warnings []string // what was left out, and why

	bySetup map[Setup][]*Group
	runs    map[digest]string // the input in which each run was first seen
	names   *nameParser
}

// ErrNoResults means that no input held a usable result.
var ErrNoResults = errors.New("no benchmark results")

// groupsSearched bounds the search for a group with matching workload
// versions, so that endless versions cannot make reading quadratic.
const groupsSearched = 64

// groupFor finds or starts the group for samples with this setup and these
// workload versions.
func (s *Set) groupFor(setup Setup, versions map[string]string) *Group {
	candidates := s.bySetup[setup]
	candidates = candidates[max(0, len(candidates)-groupsSearched):]
	if i := slices.IndexFunc(candidates, func(g *Group) bool { return len(g.Conflicts(versions)) == 0 }); i >= 0 {
		return candidates[i]
	}
	g := &Group{Setup: setup, Versions: map[string]string{}, byName: map[Name]*Series{}}
	s.Groups = append(s.Groups, g)
	s.bySetup[setup] = append(s.bySetup[setup], g)
	return g
}

// Conflicts lists the workloads that g holds in another version than the given one.
func (g *Group) Conflicts(versions map[string]string) []string {
	var workloads []string
	for workload, version := range versions {
		if held, ok := g.Versions[workload]; ok && held != version {
			workloads = append(workloads, workload)
		}
	}
	slices.Sort(workloads)
	return workloads
}

// credit records that the numbered run of the named input adds to g.
func (g *Group) credit(source string, run int) {
	if g.lastRun != run {
		g.lastRun = run
		g.Runs++
	}
	if n := len(g.Sources); n == 0 || g.Sources[n-1] != source {
		g.Sources = append(g.Sources, source)
	}
}

func (g *Group) add(name Name, values []value) {
	series := g.byName[name]
	if series == nil {
		series = &Series{Name: name, Values: map[string][]float64{}}
		g.byName[name] = series
		g.Series = append(g.Series, series)
	}
	for _, v := range values {
		series.Values[v.unit] = append(series.Values[v.unit], v.number)
	}
}
