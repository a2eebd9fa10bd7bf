package results

import (
	"fmt"
	"io"
	"maps"
	"strconv"
	"strings"

	"github.com/beetlelab/beetle/internal/textfile"
	"github.com/beetlelab/beetle/report/internal/phrase"
)

const (
	format       = 1         // the newest beetle-format understood
	largestInput = 256 << 20 // bytes
	longestLine  = 16 << 10  // bytes of a result or configuration line
)

// A batch is the samples between one configuration line and the next.
type batch struct {
	setup   Setup
	samples []sample
	// versions has an entry for each workload that the samples name.
	versions map[string]string
	roles    map[string]Role
	lists    []string // the lines of listKeys
	layout   string
	turns    string // names a run that took turns with others
	// laterPass marks a block of a layout that continues the run before it.
	laterPass bool
	// peers and executable describe the engines that the samples name.
	peers      map[string]string
	executable []string
}

// A run is the batches of one process.
type run struct {
	batches      []batch
	suffix       string // the -N that ends every name
	severalProcs bool   // the names end in several, from go test -cpu
	ended        bool   // by PASS or ok
}

// Log is one input, read but not yet sorted into groups.
type Log struct {
	source   string
	runs     []run
	results  int  // lines, usable or not
	lab      bool // it holds results of the lab's own benchmarks
	whyEmpty string
	problems problems // each may have cost a result
	notes    problems
}

// A reader reads one input into a Log.
type reader struct {
	log               *Log
	names             *nameParser
	others            map[string]string        // the configuration in force that has no meaning here
	otherText         string                   // others, as in Setup.Other
	otherLines        []line                   // seen since the last result
	job               string                   // of the CI system
	started           line                     // a benchmark whose figures are still to come
	ended             bool                     // go test has given its verdict since the last result
	config            map[string]string        // in force
	header            map[string]string        // seen since the last result
	peers, executable map[string]bool          // the lists in config, by name
	withRole          map[Role]map[string]bool // likewise
	lines             []line                   // results not yet parsed
	run               []batch
	cleared           bool                // the header cleared goos before setting it
	continued         bool                // so did the header in force
	units             map[string][]string // of the latest result of each benchmark
}

// Read reads the results in r, which messages call source. Lines that cannot be
// used become warnings; an error means that the input cannot be trusted at all.
func Read(source string, r io.Reader) (*Log, error) {
	log := &Log{source: source, whyEmpty: "has no usable line like \"BenchmarkName 100 12.3 ns/op\""}
	if err := log.read(r); err != nil {
		return nil, fmt.Errorf("%s: %w", phrase.Printable(source), err)
	}
	return log, nil
}

func (log *Log) read(r io.Reader) error {
	data, err := io.ReadAll(io.LimitReader(r, largestInput+1))
	if err != nil {
		return err
	}
	if len(data) > largestInput {
		return fmt.Errorf("larger than the limit of %d MiB", largestInput>>20)
	}
	text, err := textfile.DecodeJoined(data)
	if err != nil {
		return err
	}
	if strings.TrimSpace(text) == "" {
		log.whyEmpty = "is empty"
	}
	in := reader{
		log: log, config: map[string]string{}, header: map[string]string{}, others: map[string]string{},
		units: map[string][]string{}, withRole: map[Role]map[string]bool{},
	}
	if in.names, err = newNameParser(); err != nil {
		return err
	}
	for l := range in.unwrap(text) {
		if err := in.take(l); err != nil {
			return err
		}
	}
	in.start(line{})
	in.endBatch()
	in.endRun()
	return nil
}

func (in *reader) take(l line) error {
	if in.started.text != "" && l.isFigures() { // the benchmark printed something after its name
		l.text, l.indent = in.started.name()+" "+l.text, in.started.indent
		in.started = line{}
	}
	if l.isResult() {
		in.takeResult(l)
		return nil
	}
	key, value, isConfig := configLine(l.text)
	switch fault := l.fault(); {
	case fault != "":
		in.log.problems.add(l.number, fault)
		in.ended = true
	case l.text == "PASS" || strings.HasPrefix(l.text, "ok ") || strings.HasPrefix(l.text, "ok\t"):
		in.start(line{})
		in.ended = true
	case strings.HasPrefix(l.text, "--- SKIP: "+in.started.name()):
		in.started = line{}
	case l.name() != "":
		in.start(l)
	case !isConfig:
	case !isKnownKey(key):
		if len(l.text) <= longestLine && in.started.text == "" { // or else a benchmark is printing
			in.endBatch()
			in.otherLines = append(in.otherLines, l)
		}
	case len(l.text) > longestLine:
		return fmt.Errorf("line %d is longer than the limit of %d bytes", l.number, longestLine)
	default:
		in.endBatch()
		in.header[key] = value
		in.cleared = in.cleared || key == "goos" && value == ""
		return checkFormat(key, value)
	}
	return nil
}

// start notes the benchmark that is running. go test -v names each on a line of
// its own; a name with more after it was the start of a result.
func (in *reader) start(l line) {
	if previous := in.started; previous.text != previous.name() && strings.HasPrefix(strings.TrimLeft(previous.text[len(previous.name()):], " "), "\t") {
		in.log.problems.add(previous.number, "skipped a result whose figures are missing")
	}
	in.started = l
}

func (in *reader) takeResult(l line) {
	in.start(line{})
	in.log.results++
	if len(l.text) > longestLine {
		in.log.problems.add(l.number, fmt.Sprintf("skipped a line longer than %d bytes", longestLine))
		return
	}
	if l.job != in.job {
		in.endBatch()
		in.job = l.job
	}
	in.applyOthers(l, in.applyHeader())
	in.lines, in.ended = append(in.lines, l), false
}

func checkFormat(key, value string) error {
	if key != "beetle-format" || value == "" {
		return nil
	}
	switch version, err := strconv.Atoi(value); {
	case err != nil || version < 1:
		return fmt.Errorf("beetle-format %.20q is not a version number", value)
	case version > format:
		return fmt.Errorf("beetle-format %d is newer than this program reads (%d): use a newer beetle", version, format)
	}
	return nil
}

// applyHeader puts the latest configuration lines in force. A header with cpu
// or goos starts a new run. One with goos inherits nothing: in joined files, a
// log that does not name its Go version must not borrow that of the run before.
// A writer that clears goos first is managing the keys itself, and means those
// that it leaves, such as the host of several layouts, to stay.
// The result says whether lines with other keys stay too.
func (in *reader) applyHeader() (inherit bool) {
	if len(in.header) == 0 {
		return true
	}
	_, complete := in.header["goos"]
	if _, moved := in.header["cpu"]; moved || complete {
		in.endRun()
		in.continued = in.cleared
	}
	complete, in.cleared = complete && !in.cleared, false
	// go test writes a header for each package, but a commit is named once for them all.
	pkg := in.header["pkg"]
	inherit = !complete || pkg != "" && pkg != in.config["pkg"] && in.header["beetle-format"]+in.config["beetle-format"] == ""
	if complete {
		if _, set := in.header["commit"]; inherit && !set {
			in.header["commit"] = in.config["commit"]
		}
		in.config = in.header
	} else {
		maps.Copy(in.config, in.header)
	}
	if list, set := in.header["peers"]; set || complete {
		in.peers = nameSet(list)
	}
	if list, set := in.header["executable-memory"]; set || complete {
		in.executable = nameSet(list)
	}
	for _, role := range roles {
		if list, set := in.header[string(role)]; set || complete {
			in.withRole[role] = nameSet(list)
		}
	}
	in.header = map[string]string{}
	return inherit
}

func nameSet(list string) map[string]bool {
	names := map[string]bool{}
	for name := range strings.SplitSeq(list, ",") {
		names[strings.TrimSpace(name)] = true
	}
	delete(names, "")
	return names
}

func (in *reader) endBatch() {
	if len(in.lines) == 0 {
		return
	}
	b := batch{samples: in.parse(in.lines), versions: map[string]string{}, layout: in.config["layout"], peers: map[string]string{}}
	b.roles, b.turns = map[string]Role{}, in.config["turns"]
	b.laterPass = in.continued && b.layout != ""
	in.lines = in.lines[:0]
	for _, key := range listKeys {
		b.lists = append(b.lists, in.config[key])
	}
	for _, f := range b.setup.fields() {
		*f.value = in.config[f.key]
	}
	b.setup.Other = in.otherText
	b.setup = b.setup.with("ci-job", in.job)
	for _, s := range b.samples {
		if !s.hasLabName() {
			continue
		}
		name, workload := in.names.parse(s.name)
		in.log.lab = in.log.lab || s.has(MainUnit(name.Benchmark)) || s.has(Folded)
		if workload != "" {
			b.versions[workload] = in.config["workload-"+workload]
		}
		for _, role := range roles {
			if in.withRole[role][workload] {
				b.roles[workload] = role
			}
		}
		// Whether a final -N is part of the name is not known until the run ends.
		for _, engine := range []string{name.Engine, strings.TrimSuffix(name.Engine, procsSuffix(name.Engine))} {
			if in.peers[engine] {
				b.peers[engine] = in.config["peer-"+engine]
			}
			if in.executable[engine] {
				b.executable = append(b.executable, engine)
			}
		}
	}
	if len(b.samples) > 0 {
		in.run = append(in.run, b)
	}
}

func (in *reader) endRun() {
	if len(in.run) == 0 {
		return
	}
	r := run{batches: in.run, suffix: sharedSuffix(in.run), ended: in.ended}
	r.severalProcs = r.suffix == "" && hasSeveralProcs(in.run)
	in.log.runs, in.run = append(in.log.runs, r), nil
	// Only go test is known to end with a verdict.
	if last := r.batches[len(r.batches)-1]; !in.ended && in.config["goos"] != "" && in.config["beetle-format"] == "" {
		in.log.problems.add(last.samples[len(last.samples)-1].line, "no PASS or ok follows the last result, so the log may be cut short")
	}
}
