package results

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/perf/benchfmt"

	"github.com/beetlelab/beetle/report/internal/phrase"
)

const cutOff = "the last line is cut off and was skipped"

// Values must lie within these sizes, or be zero, so that no ratio overflows.
const smallestValue, largestValue = 1e-30, 1e30

type line struct {
	text         string
	number       int
	unterminated bool
}

// isResult is false for the bare names that go test -v prints.
func (l line) isResult() bool {
	end := strings.IndexAny(l.text, " \t")
	return end > 0 && strings.HasPrefix(l.text, "Benchmark") && strings.Contains(l.text[:end], "/engine=")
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
	for scanner := benchfmt.NewReader(strings.NewReader(text.String()), in.source); scanner.Scan(); {
		_, position := scanner.Result().Pos()
		l := lines[position-1]
		switch record := scanner.Result().(type) {
		case *benchfmt.SyntaxError:
			if l.unterminated {
				in.problems.add(l.number, cutOff)
			} else {
				in.problems.add(l.number, "skipped a malformed result ("+record.Msg+")")
			}
		case *benchfmt.Result:
			if values := in.usableValues(l, record); len(values) > 0 {
				samples = append(samples, sample{record.Name.String(), l.number, values})
			}
		}
	}
	return samples
}

func (in *reader) usableValues(l line, result *benchfmt.Result) []value {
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
		in.problems.add(l.number, cutOff)
		return nil
	}
	in.units[benchmark] = units
	if unit := MainUnit(benchmark); unit != "" && !slices.Contains(units, unit) && !slices.Contains(units, Folded) {
		in.problems.add(l.number, "skipped a result with no "+unit)
		return nil
	}
	return slices.DeleteFunc(values, func(v value) bool {
		fault := v.fault()
		if fault != "" {
			in.problems.add(l.number, "skipped a value that is "+fault)
		}
		return fault != ""
	})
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
