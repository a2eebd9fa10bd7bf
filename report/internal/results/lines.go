package results

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/perf/benchfmt"

	"github.com/beetlelab/beetle/report/internal/phrase"
)

const cutOff = "the last line is cut off and was skipped"

// Values must lie within these sizes, or be zero, so that no ratio overflows.
const smallestValue, largestValue = 1e-30, 1e30

type line struct {
	text         string
	number       int
	indent       int
	job          string // of the CI system that logged it
	unterminated bool
}

// lazily compiles a pattern at its first use, and not at every start of the command.
func lazily(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

var (
	figures = lazily(`^\d+\s+[\d.]+ ns/op`)
	// buried matches a result behind a prefix that is not understood, or one without its name.
	buried  = lazily(`(?:^|Benchmark\S*\s+)\d+\s+[\d.]+ ns/op`)
	failure = lazily(`^(?:--- FAIL|FAIL(?:\s|$)|exit status \d|signal: |\*\*\* Test killed|##\[error\]|make(?:\[\d+\])?: \*\*\*|Killed$|Terminated$)`)
	crash   = lazily(`^(?:Benchmark\S*\s+)?(?:panic: |fatal error: |SIG[A-Z]+: )`)
)

// name is the first word of the line, if go test would take it for a benchmark.
func (l line) name() string {
	rest, ok := strings.CutPrefix(l.text, "Benchmark")
	if !ok || rest != "" && 'a' <= rest[0] && rest[0] <= 'z' {
		return ""
	}
	if end := strings.IndexAny(l.text, " \t"); end > 0 {
		return l.text[:end]
	}
	return l.text
}

// isResult tells whether a name is followed by a count of iterations, or by something that ends as a result does.
func (l line) isResult() bool {
	name := l.name()
	rest := strings.TrimLeft(l.text[len(name):], " \t")
	after := strings.TrimLeft(rest, "0123456789")
	counted := after != rest && (after == "" || after[0] == ' ' || after[0] == '\t')
	return name != "" && (counted || strings.Contains(rest, " ns/"))
}

func (l line) isFigures() bool { return figures().MatchString(l.text) }

// fault says what a line that is no result shows to have gone wrong, if anything.
func (l line) fault() string {
	switch {
	case crash().MatchString(l.text):
		return "the run panicked, so results may be missing or wrong"
	case strings.Contains(l.text, "--- FAIL: Benchmark"):
		return "a benchmark failed, so results may be missing or wrong"
	case failure().MatchString(l.text):
		return "the run failed, so results may be missing or wrong"
	case strings.Contains(l.text, "\x00"):
		return "skipped a line that is not text in a known encoding"
	case strings.Contains(l.text, " ns/op") && buried().MatchString(l.text):
		return "skipped a result that does not start with its name"
	case l.unterminated && l.startsResult():
		return cutOff
	}
	return ""
}

// startsResult tells whether the line could be the beginning of a result.
func (l line) startsResult() bool {
	return l.text != "" && !strings.ContainsAny(l.text, " \t") &&
		(strings.HasPrefix(l.text, "Benchmark") || strings.HasPrefix("Benchmark", l.text))
}

type sample struct {
	name   string
	line   int
	values []value
	units  []string // as written, with those whose values were unusable
}

func (s sample) has(unit string) bool { return slices.Contains(s.units, unit) }

func (s sample) hasLabName() bool {
	benchmark, _, _ := strings.Cut(s.name, "/")
	return MainUnit(benchmark) != "" && strings.Contains(s.name, "/engine=")
}

type value struct {
	number float64
	unit   string
}

// parse turns result lines into samples, and notes those that it cannot use.
func (in *reader) parse(lines []line) []sample {
	var text strings.Builder
	for _, l := range lines {
		text.WriteString(l.text)
		text.WriteByte('\n')
	}
	var samples []sample
	for scanner := benchfmt.NewReader(strings.NewReader(text.String()), in.log.source); scanner.Scan(); {
		_, position := scanner.Result().Pos()
		l := lines[position-1]
		switch record := scanner.Result().(type) {
		case *benchfmt.SyntaxError:
			if l.unterminated {
				in.log.problems.add(l.number, cutOff)
			} else {
				in.log.problems.add(l.number, "skipped a malformed result ("+record.Msg+")")
			}
		case *benchfmt.Result:
			if values, units := in.usableValues(l, record); len(values) > 0 {
				samples = append(samples, sample{record.Name.String(), l.number, values, units})
			}
		}
	}
	return samples
}

func (in *reader) usableValues(l line, result *benchfmt.Result) ([]value, []string) {
	values := make([]value, len(result.Values))
	units := make([]string, len(values))
	for i, v := range result.Values {
		// benchfmt rescales to seconds, but leaves zero and infinity as written.
		values[i] = value{v.Value, v.Unit}
		if v.OrigUnit != "" {
			values[i] = value{v.OrigValue, v.OrigUnit}
		}
		units[i] = values[i].unit
	}
	benchmark := string(result.Name.Base())
	if l.unterminated && stopsShort(units, in.units[benchmark]) {
		in.log.problems.add(l.number, cutOff)
		return nil, nil
	}
	in.units[benchmark] = units
	return slices.DeleteFunc(values, func(v value) bool {
		fault, tally := v.fault(), &in.log.notes
		if v.unit == "ns/op" {
			tally = &in.log.problems
		}
		if fault != "" {
			tally.add(l.number, "skipped a value that is "+fault)
		}
		return fault != ""
	}), units
}

// stopsShort tells a line that was cut from one that only lacks its newline,
// by the units of the result before it.
func stopsShort(units, previous []string) bool {
	have, want := strings.Join(units, " "), strings.Join(previous, " ")
	if want == "" {
		want = "ns/op"
	}
	return have != want && strings.HasPrefix(want, have)
}

func (v value) fault() string {
	switch size := math.Abs(v.number); {
	case math.IsNaN(size):
		return "NaN"
	case math.IsInf(size, 0):
		return "infinite (Inf)"
	case v.number <= 0 && (v.unit == "ns/op" || v.unit == "ns/instr" || v.unit == "first-result-ns" || v.unit == "instr/s"):
		return "a zero or negative " + v.unit
	case v.number < 0 && (v.unit == "translate-ns" || v.unit == "thread-B/instr"):
		return "a negative " + v.unit
	case size > largestValue || size != 0 && size < smallestValue:
		return "out of range"
	}
	return ""
}

// problems gathers faults by cause, so that a thousand bad lines make one warning.
type problems struct {
	causes []string
	tally  map[string]*tally
}

type tally struct{ firstLine, count int }

func (p *problems) add(line int, cause string) {
	if p.tally == nil {
		p.tally = map[string]*tally{}
	}
	if p.tally[cause] == nil {
		p.tally[cause] = &tally{firstLine: line}
		p.causes = append(p.causes, cause)
	}
	p.tally[cause].count++
}

func (p *problems) warnings(source string) []string {
	var warnings []string
	for _, cause := range p.causes {
		t := p.tally[cause]
		warning := fmt.Sprintf("%s:%d: %s", source, t.firstLine, cause)
		if t.count > 1 {
			warning += ", and " + phrase.Count(t.count-1, "other") + " like it"
		}
		warnings = append(warnings, warning)
	}
	return warnings
}
