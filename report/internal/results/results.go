// Package results reads Go benchmark format and sorts the samples into groups
// that are safe to pool.
//
// An input holds one or more runs: a header of configuration lines, then result
// lines. Samples share a [Group] only if their [Setup] and the versions of
// their workloads agree. [Read] reads an input, and a [Sorter] groups the
// samples. A foreign benchmark, one that the lab did not write, becomes a
// [Program] with some part of its name as the engine.
package results

import (
	"errors"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/report/internal/stats"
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

	Host        string `json:"host,omitempty"`
	CPUModel    string `json:"cpu_model,omitempty"`
	CPUKind     string `json:"cpu_kind,omitempty"`
	CycleSource string `json:"cycle_source,omitempty"`
	Pinned      string `json:"pinned,omitempty"`
	Sampling    string `json:"sampling,omitempty"`

	Package string `json:"pkg,omitempty"`
	Commit  string `json:"commit,omitempty"`
	Other   string `json:"other,omitempty"`   // any other configuration lines
	Foreign bool   `json:"foreign,omitempty"` // the benchmarks are not the lab's
}

// Paired reports whether the nth samples of a benchmark on all engines were taken by turns.
func (s Setup) Paired() bool { return s.Sampling == "paired" }

// Setting is one field of a Setup, under the key of its configuration line.
type Setting struct {
	Key, Value string
	Optional   bool // complete results may lack it
}

func (s *Setup) fields() []setupField {
	return []setupField{
		{"host", &s.Host, true}, {"cpu", &s.CPU, false}, {"cpu-model", &s.CPUModel, true},
		{"cpu-kind", &s.CPUKind, true}, {"cpu-cores", &s.Cores, false}, {"goos", &s.OS, false}, {"goarch", &s.Arch, false},
		{"go-version", &s.GoVersion, false}, {"forth-image", &s.ForthImage, false}, {"checked", &s.Checked, false},
		{"cycle-source", &s.CycleSource, true}, {"pinned", &s.Pinned, true},
		{"sampling", &s.Sampling, true}, {"pkg", &s.Package, true}, {"commit", &s.Commit, true},
	}
}

type setupField struct {
	key      string
	value    *string
	optional bool
}

// Settings lists the fields, always in the same order, and then the other lines.
func (s Setup) Settings() []Setting {
	var settings []Setting
	for _, f := range s.fields() {
		settings = append(settings, Setting{f.key, *f.value, f.optional || s.Foreign})
	}
	return append(settings, s.others()...)
}

// The benchmarks that the lab writes.
const (
	Program  = "Program"
	FirstRun = "FirstRun"
	Dispatch = "Dispatch"
	Anatomy  = "Anatomy"
	Sweep    = "Sweep"
	Deploy   = "Deploy"
	Parallel = "Parallel"
)

// A Role is how a workload counts in a report. It is also the key of the
// configuration line that lists the workloads that have it.
type Role string

// The roles. An ordinary workload has none.
const (
	Application Role = "applications"
	Unranked    Role = "unranked"
	NeverWarm   Role = "never-warm" // it is compiled afresh in every run
)

var roles = []Role{Application, Unranked, NeverWarm}

// listKeys are the configuration lines that [Group.Lists] holds.
var listKeys = []string{"trained", "trained-on", "placement-sampled"}

// Folded is the unit that stands in for a slope where the engine removed the dispatch.
const Folded = "folded"

// MainUnit is the unit without which a result of the benchmark is useless.
// It is empty for a benchmark that the lab does not write.
func MainUnit(benchmark string) string {
	switch benchmark {
	case Program, FirstRun:
		return "ns/op"
	case Dispatch, Sweep:
		return "ns/dispatch"
	case Anatomy:
		return "ns/part"
	case Deploy:
		return "first-result-ns"
	case Parallel:
		return "instr/s"
	}
	return ""
}

// Name is a benchmark name taken apart.
type Name struct {
	Benchmark string // Program, Dispatch or any other
	Case      string // the workload, kernel or part, then any other parts of the name
	Engine    string
}

// Series is every sample of one benchmark.
type Series struct {
	Name
	Values map[string][]Sample // by unit, as written in the input
}

// Sample is one value, and the linker layout of the build that gave it.
type Sample struct {
	Value  float64
	Layout int // counts from 0 within the group
	Round  stats.Round
}

// Group is the samples that may be pooled and compared.
type Group struct {
	Setup            Setup
	Versions         map[string]string // by workload; empty if not recorded
	Roles            map[string]Role   // by workload
	Sources          []string          // the inputs that contributed
	Runs             int               // the most that any one layout had, not counting passes
	Peers            map[string]string // the version text of each engine that is another system
	ExecutableMemory map[string]bool   // the engines that need it
	Series           []*Series         // in order of appearance
	Turns            string            // names the run with which this one took turns
	Naming           string            // says where the engines of foreign benchmarks were taken from
	Variant          string            // the package, commit and other lines, where groups differ in them
	// Lists holds the names on the lines trained, trained-on and placement-sampled, by key.
	Lists map[string][]string

	listed  map[[2]string]bool // each key of Lists with each of its names, and of its whole lines
	byName  map[Name]*Series
	layouts map[string]*layout // by seed; a build without one counts too
}

type layout struct{ number, runs, lastRun int }

// Layouts counts the builds that differ only in where the linker put the code.
func (g *Group) Layouts() int { return len(g.layouts) }

// Set is the samples of some logs, in groups.
type Set struct {
	Groups   []*Group
	Faults   []string // signs that a log failed, was cut short or was only partly read
	Warnings []string // what else was left out, and why
	Ended    bool     // some run has the verdict of go test

	bySetup map[Setup][]*Group
	runs    map[digest]string // the input in which each run was first seen
	// latestRun numbers the runs. The passes of one --layouts run share a number.
	latestRun int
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
	g := &Group{
		Setup: setup, Versions: map[string]string{}, Roles: map[string]Role{},
		Peers: map[string]string{}, ExecutableMemory: map[string]bool{},
		Lists: map[string][]string{}, listed: map[[2]string]bool{},
		byName: map[Name]*Series{}, layouts: map[string]*layout{},
	}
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

// credit records that the numbered run of the named input adds to g, and
// gives the number of its layout.
func (g *Group) credit(source string, run int, seed string) int {
	l := g.layouts[seed]
	if l == nil {
		l = &layout{number: len(g.layouts)}
		g.layouts[seed] = l
	}
	if l.lastRun != run {
		l.lastRun = run
		l.runs++
		g.Runs = max(g.Runs, l.runs)
	}
	if n := len(g.Sources); n == 0 || g.Sources[n-1] != source {
		g.Sources = append(g.Sources, source)
	}
	return l.number
}

// list adds the names on a line of listKeys that g does not have yet.
func (g *Group) list(key, line string) {
	if g.listed[[2]string{key, line}] {
		return
	}
	for name := range strings.SplitSeq(line, ",") {
		if name = strings.TrimSpace(name); name != "" && !g.listed[[2]string{key, name}] {
			g.listed[[2]string{key, name}] = true
			g.Lists[key] = append(g.Lists[key], name)
		}
	}
	g.listed[[2]string{key, line}] = true
}

func (g *Group) add(name Name, layout int, round stats.Round, values []value) {
	series := g.byName[name]
	if series == nil {
		series = &Series{Name: name, Values: map[string][]Sample{}}
		g.byName[name] = series
		g.Series = append(g.Series, series)
	}
	for _, v := range values {
		series.Values[v.unit] = append(series.Values[v.unit], Sample{v.number, layout, round})
	}
}
