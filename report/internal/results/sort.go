package results

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

// procsKey holds the -N of foreign names, as in benchstat.
const procsKey = "gomaxprocs"

// Options says how samples are sorted.
type Options struct {
	Engine string   // a projection that gives the engine of foreign benchmarks; empty to have it chosen
	Ignore []string // configuration keys that do not keep results apart
	// KeepAll gives a foreign benchmark with no engine its function as one.
	KeepAll bool
}

// A Sorter sorts samples into groups. It names engines alike in all of its logs.
type Sorter struct {
	options Options
	lab     *nameParser
	namings map[string]*naming // by package
}

// NewSorter chooses the engines of the benchmarks in logs that are not the lab's.
func NewSorter(options Options, logs ...*Log) (*Sorter, error) {
	lab, err := newNameParser()
	if err != nil {
		return nil, err
	}
	var given *selector
	if options.Engine != "" {
		if given, err = newSelector(options.Engine); err != nil {
			return nil, err
		}
	}
	s := &Sorter{options: options, lab: lab}
	names := map[string]map[string]bool{}
	for _, log := range logs {
		for _, r := range log.runs {
			for _, b := range r.batches {
				for _, sample := range b.samples {
					if !s.isForeign(log, sample) || !sample.has("ns/op") {
						continue
					}
					name, setup := s.foreign(r, b, sample)
					if names[setup.Package] == nil {
						names[setup.Package] = map[string]bool{}
					}
					names[setup.Package][name] = true
				}
			}
		}
	}
	if given != nil && len(names) == 0 && slices.ContainsFunc(logs, func(l *Log) bool { return l.lab }) {
		return nil, fmt.Errorf("%w %q: the lab's own results name their engines", ErrEngine, options.Engine)
	}
	s.namings, err = chooseNamings(names, given)
	return s, err
}

// isForeign is false for all of the lab's own log, unless an engine was asked for.
func (s *Sorter) isForeign(log *Log, sample sample) bool {
	return !log.lab || s.options.Engine != "" && !sample.hasLabName()
}

// foreign moves a sample's -N from its name to its setup.
func (s *Sorter) foreign(r run, b batch, sample sample) (string, Setup) {
	suffix := r.suffix
	if r.severalProcs {
		suffix = procsSuffix(sample.name)
	}
	setup := b.setup.with(procsKey, strings.TrimPrefix(suffix, "-")).without(s.options.Ignore)
	setup.Foreign = true
	return strings.TrimSuffix(sample.name, suffix), setup
}

// Sort groups the samples of some of the sorter's logs.
func (s *Sorter) Sort(logs ...*Log) (*Set, error) {
	set := &Set{bySetup: map[Setup][]*Group{}, runs: map[digest]string{}}
	for _, log := range logs {
		f := filing{Sorter: s, set: set, log: log, ignored: map[string]*omission{}, places: map[origin]place{}}
		for i, r := range log.runs {
			if i == 0 || !r.batches[0].laterPass {
				set.latestRun++
			}
			f.fileRun(r)
			set.Ended = set.Ended || r.ended
		}
		set.Faults = slices.Concat(set.Faults, log.problems.warnings(log.source), f.problems.warnings(log.source))
		set.Warnings = slices.Concat(set.Warnings, log.notes.warnings(log.source), f.notes.warnings(log.source))
		for _, cause := range slices.Sorted(maps.Keys(f.ignored)) {
			o := f.ignored[cause]
			set.Warnings = append(set.Warnings, fmt.Sprintf("%s: ignored %d of %s, such as Benchmark%s: %s",
				log.source, o.count, phrase.Count(log.results, "benchmark line"), o.example, cause))
		}
		if len(log.runs) == 0 {
			set.Warnings = append(set.Warnings, log.source+" "+log.whyEmpty)
		}
	}
	if len(set.Groups) == 0 && len(s.namings) > 0 && len(set.Warnings) > 0 && !s.options.KeepAll {
		causes := phrase.Printable(strings.Join(slices.Concat(set.Faults, set.Warnings), "; "))
		return nil, fmt.Errorf("%w %s: %s", ErrEngine, cmp.Or(s.options.Engine, "the names alone"), causes)
	}
	set.nameVariants()
	return set, nil
}

// A filing puts one log into a Set.
type filing struct {
	*Sorter
	set             *Set
	log             *Log
	problems, notes problems
	ignored         map[string]*omission // by cause
	places          map[origin]place
}

type omission struct {
	example string
	count   int
}

type origin struct {
	name  string
	setup Setup
}

// A place is where the samples of one origin go, or why they go nowhere.
type place struct {
	name          Name
	setup         Setup
	naming, cause string
}

func (f *filing) fileRun(r run) {
	id := digestOf(r.batches)
	if first, seen := f.set.runs[id]; seen {
		f.notes.add(r.batches[0].samples[0].line, "the same results were given twice (first in "+first+") and count once")
		return
	}
	f.set.runs[id] = f.log.source
	runName, taken := string(id[:]), map[[2]string]int{}
	for _, b := range r.batches {
		groups := map[Setup]*Group{}
		for _, s := range b.samples {
			p := f.place(r, b, s)
			if p.cause != "" {
				if f.ignored[p.cause] == nil {
					f.ignored[p.cause] = &omission{example: s.name}
				}
				f.ignored[p.cause].count++
				continue
			}
			if unit := MainUnit(p.name.Benchmark); !s.has(unit) && (p.setup.Foreign || !s.has(Folded)) {
				f.problems.add(s.line, "skipped a result with no "+unit)
				continue
			}
			if groups[p.setup] == nil {
				groups[p.setup] = f.groupOf(b, p.setup)
			}
			group, series := groups[p.setup], [2]string{b.layout, s.name}
			group.Naming = cmp.Or(group.Naming, p.naming)
			round := stats.Round{Run: cmp.Or(b.turns, runName), Layout: b.layout, Number: taken[series]}
			group.add(p.name, group.credit(f.log.source, f.set.latestRun, b.layout), round, s.values)
			taken[series]++
		}
	}
}

func (f *filing) place(r run, b batch, s sample) place {
	switch foreign := f.isForeign(f.log, s); {
	case !foreign && s.hasLabName():
		name, _ := f.lab.parse(strings.TrimSuffix(s.name, r.suffix))
		return place{name: name, setup: b.setup.without(f.options.Ignore)}
	case !foreign:
		return place{cause: "they are not among the lab's benchmarks"}
	case !s.has("ns/op"):
		return place{name: Name{Benchmark: Program}, setup: Setup{Foreign: true}}
	}
	var o origin
	o.name, o.setup = f.foreign(r, b, s)
	if _, known := f.places[o]; !known {
		f.places[o] = f.placeForeign(o)
	}
	return f.places[o]
}

func (f *filing) placeForeign(o origin) place {
	n := f.namings[o.setup.Package]
	switch name := n.split(o.name, o.setup); {
	case name.Engine != "":
		keys := slices.Clone(n.selector.keys)
		if slices.Contains(keys, "/"+procsKey) {
			keys = append(keys, procsKey)
		}
		return place{name: name, setup: o.setup.without(keys), naming: n.origin()}
	case f.options.KeepAll:
		// The whole name, so that it cannot be taken for another's workload.
		return place{name: Name{Program, "Benchmark" + o.name, cmp.Or(n.names[o.name].function, "Benchmark")}, setup: o.setup}
	case n.selector == nil:
		return place{cause: "no part of their names is plainly the engine; " + listChoices(n.candidates)}
	case f.options.Engine != "":
		return place{cause: "they do not match " + n.selector.text + "; " + listChoices(n.candidates)}
	}
	return place{cause: "they have no " + n.selector.text}
}

// groupOf finds the group for samples of a batch, and tells it what the batch's header says.
func (f *filing) groupOf(b batch, setup Setup) *Group {
	group := f.set.groupFor(setup, b.versions)
	maps.Copy(group.Versions, b.versions)
	maps.Copy(group.Roles, b.roles)
	group.Turns = cmp.Or(group.Turns, b.turns)
	for i, key := range listKeys {
		group.list(key, b.lists[i])
	}
	for _, peer := range slices.Sorted(maps.Keys(b.peers)) {
		if held, ok := group.Peers[peer]; ok && held != b.peers[peer] {
			f.notes.add(b.samples[0].line, "two versions of the peer "+peer+" are pooled")
		}
		group.Peers[peer] = b.peers[peer]
	}
	for _, engine := range b.executable {
		group.ExecutableMemory[engine] = true
	}
	return group
}

func (s *Set) nameVariants() {
	var setups []Setup
	for _, g := range s.Groups {
		setups = append(setups, g.Setup.code())
	}
	differs := map[string]bool{}
	for _, key := range DifferingKeys(setups...) {
		differs[key] = true
	}
	for i, g := range s.Groups {
		var settings []string
		for _, setting := range setups[i].Settings() {
			if differs[setting.Key] && setting.Value != "" {
				settings = append(settings, setting.Key+" "+setting.Value)
			}
		}
		g.Variant = strings.Join(settings, ", ")
	}
}

// code keeps the lines that say what was measured, as against where and how.
func (s Setup) code() Setup { return Setup{Package: s.Package, Commit: s.Commit, Other: s.Other} }

type digest [sha256.Size]byte

// digestOf identifies a run by its content, whatever its file name or encoding.
func digestOf(run []batch) digest {
	hash := sha256.New()
	var text []byte
	for _, b := range run {
		text = fmt.Appendf(text[:0], "%q %q %q\n", fmt.Sprint(b.setup.Settings()), b.versions, b.layout)
		hash.Write(text)
		for _, s := range b.samples {
			text = append(text[:0], s.name...)
			for _, v := range s.values {
				text = append(strconv.AppendFloat(append(text, ' '), v.number, 'x', -1, 64), v.unit...)
			}
			hash.Write(append(text, '\n'))
		}
	}
	return digest(hash.Sum(nil))
}
