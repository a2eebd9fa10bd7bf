package results

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/beetlelab/beetle/internal/textfile"
	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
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

type digest [sha256.Size]byte

// A reader reads one input into a Set.
type reader struct {
	set               *Set
	source            string
	config            map[string]string        // in force
	header            map[string]string        // seen since the last result
	peers, executable map[string]bool          // the lists in config, by name
	withRole          map[Role]map[string]bool // likewise
	lines             []line                   // results not yet parsed
	run               []batch
	found             bool
	cleared           bool                // the header cleared goos before setting it
	continued         bool                // so did the header in force
	units             map[string][]string // of the latest result of each benchmark
	problems          problems
}

// Read adds the results in r, which messages call source. Lines that cannot be
// used become warnings; an error means that the input cannot be trusted at all.
func (s *Set) Read(source string, r io.Reader) error {
	if err := s.read(source, r); err != nil {
		return fmt.Errorf("%s: %w", phrase.Printable(source), err)
	}
	return nil
}

func (s *Set) read(source string, r io.Reader) error {
	data, err := io.ReadAll(io.LimitReader(r, largestInput+1))
	if err != nil {
		return err
	}
	if len(data) > largestInput {
		return fmt.Errorf("larger than the limit of %d MiB", largestInput>>20)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return err
	}
	if s.names == nil {
		s.bySetup, s.runs = map[Setup][]*Group{}, map[digest]string{}
		if s.names, err = newNameParser(); err != nil {
			return err
		}
	}
	in := reader{set: s, source: source, config: map[string]string{}, header: map[string]string{}, units: map[string][]string{}, withRole: map[Role]map[string]bool{}}
	if err := in.scan(text); err != nil {
		return err
	}
	s.Warnings = append(s.Warnings, in.problems.warnings(source)...)
	if !in.found {
		s.Warnings = append(s.Warnings, source+" "+whyEmpty(text))
	}
	return nil
}

func whyEmpty(text string) string {
	switch {
	case strings.TrimSpace(text) == "":
		return "is empty"
	case strings.Contains(text, `"Action":"`):
		return "is the output of go test -json: run it without -json"
	}
	return "has no usable line like BenchmarkProgram/workload=W/engine=E"
}

func (in *reader) scan(text string) error {
	number := 0
	for raw := range strings.Lines(text) {
		number++
		// Joining files leaves byte-order marks in the middle.
		raw = strings.TrimPrefix(raw, "\ufeff")
		l := line{strings.TrimSpace(raw), number, !strings.HasSuffix(raw, "\n")}
		key, value, isConfig := configLine(raw)
		isResult := l.isResult()
		switch {
		case isConfig && len(l.text) > longestLine:
			return fmt.Errorf("line %d is longer than the limit of %d bytes", number, longestLine)
		case isConfig:
			if err := checkFormat(key, value); err != nil {
				return err
			}
			in.endBatch()
			in.header[key] = value
			in.cleared = in.cleared || key == "goos" && value == ""
		case isResult && len(l.text) > longestLine:
			in.problems.add(number, fmt.Sprintf("skipped a line longer than %d bytes", longestLine))
		case isResult:
			in.applyHeader()
			in.lines = append(in.lines, l)
		case strings.HasPrefix(l.text, "--- FAIL: Benchmark"):
			in.problems.add(number, "a benchmark failed, so results may be missing or wrong")
		case l.unterminated && l.startsResult():
			in.problems.add(number, cutOff)
		}
	}
	in.endBatch()
	in.endRun()
	return nil
}

// configLine recognises the configuration lines that matter. A log holds many
// other lines of the form "word: text".
func configLine(text string) (key, value string, ok bool) {
	key, value, ok = strings.Cut(text, ":")
	if !ok {
		return "", "", false
	}
	ok = key == "beetle-format" || key == "layout" || key == "turns" || key == "peers" || key == "executable-memory" ||
		slices.Contains(listKeys, key) || slices.Contains(roles, Role(key)) || strings.HasPrefix(key, "workload-") || strings.HasPrefix(key, "peer-")
	for _, f := range new(Setup).fields() {
		ok = ok || key == f.key
	}
	return key, strings.TrimSpace(value), ok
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
func (in *reader) applyHeader() {
	if len(in.header) == 0 {
		return
	}
	_, complete := in.header["goos"]
	if _, moved := in.header["cpu"]; moved || complete {
		in.endRun()
		in.continued = in.cleared
	}
	complete, in.cleared = complete && !in.cleared, false
	if complete {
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
	for _, s := range b.samples {
		name, workload := in.set.names.parse(s.name)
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
	run := in.run
	in.run = nil
	if len(run) == 0 {
		return
	}
	if !in.found || !run[0].laterPass {
		in.set.latestRun++
	}
	in.found = true
	set, id := in.set, digestOf(run)
	if first, seen := set.runs[id]; seen {
		in.problems.add(run[0].samples[0].line, "the same results were given twice (first in "+first+") and count once")
		return
	}
	set.runs[id] = in.source
	runName := string(id[:])
	suffix, taken := sharedSuffix(run), map[[2]string]int{}
	for _, b := range run {
		group := set.groupFor(b.setup, b.versions)
		maps.Copy(group.Versions, b.versions)
		maps.Copy(group.Roles, b.roles)
		for i, key := range listKeys {
			group.list(key, b.lists[i])
		}
		for _, peer := range slices.Sorted(maps.Keys(b.peers)) {
			if held, ok := group.Peers[peer]; ok && held != b.peers[peer] {
				in.problems.add(b.samples[0].line, "two versions of the peer "+peer+" are pooled")
			}
			group.Peers[peer] = b.peers[peer]
		}
		for _, engine := range b.executable {
			group.ExecutableMemory[engine] = true
		}
		layout := group.credit(in.source, set.latestRun, b.layout)
		for _, s := range b.samples {
			name, _ := set.names.parse(strings.TrimSuffix(s.name, suffix))
			series := [2]string{b.layout, s.name}
			group.add(name, layout, stats.Round{Run: cmp.Or(b.turns, runName), Layout: b.layout, Number: taken[series]}, s.values)
			taken[series]++
		}
	}
}

// digestOf identifies a run by its content, whatever its file name or encoding.
func digestOf(run []batch) digest {
	hash := sha256.New()
	var text []byte
	for _, b := range run {
		text = fmt.Appendf(text[:0], "%q %q %q\n", b.setup, b.versions, b.layout)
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
