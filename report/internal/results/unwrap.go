package results

import (
	"encoding/json"
	"iter"
	"slices"
	"strings"
)

const timeStamp = `(?:\d{4}[-/]\d\d[-/]\d\d[T ])?\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z|[-+]\d\d:?\d\d)?`

var (
	// colour also matches the notes that Jenkins hides in its logs.
	colour = lazily(`\x1b\[8mha:[^\x1b]*|(?:\x1b|\^\[|␛)\[[0-9;]*[mK]`)
	// margin is a CI job and step, time stamps, and the marks of a quotation or a comment.
	margin = lazily(`^(?:([^\t]*)\t[^\t]*\t\x{feff}?` + timeStamp + ` ?)?(?:\s*(?:\[` + timeStamp + `\]|` + timeStamp + `|>|//) ?)*`)
)

// unwrap yields the lines that go test wrote, without what logs and pastes put around them.
func (in *reader) unwrap(text string) iter.Seq[line] {
	return func(yield func(line) bool) {
		var events eventStream
		each := func(lines []line) bool { return !slices.ContainsFunc(lines, func(l line) bool { return !yield(l) }) }
		number := 0
		for raw := range strings.Lines(text) {
			number++
			l := newLine(raw, number)
			if !strings.HasPrefix(l.text, `{"`) {
				if !yield(l) {
					return
				}
				continue
			}
			lines, err := events.add(l)
			if err != nil && (l.unterminated || strings.HasPrefix(l.text, `{"Time"`) || strings.Contains(l.text, `"Action"`)) {
				in.log.problems.add(number, "skipped a broken event of go test -json")
			}
			if !each(lines) {
				return
			}
		}
		for _, pkg := range events.order {
			if !each(events.end(pkg)) {
				return
			}
		}
	}
}

func newLine(raw string, number int) line {
	l := line{number: number, unterminated: !strings.HasSuffix(raw, "\n")}
	// Joining files leaves byte-order marks in the middle.
	raw = strings.TrimPrefix(raw, "\ufeff")
	if strings.Contains(raw, "[") {
		raw = colour().ReplaceAllString(raw, "")
	}
	if !strings.HasPrefix(raw, "Benchmark") || strings.Contains(raw, ":") {
		found := margin().FindStringSubmatch(raw)
		l.job, raw = found[1], raw[len(found[0]):]
	}
	// Web pages turn spaces into ones that do not break.
	raw = strings.ReplaceAll(raw, "\u00a0", " ")
	l.text = strings.TrimSpace(raw)
	l.indent = strings.Index(raw, l.text)
	return l
}

// An eventStream puts the output of go test -json together again. One line may
// be spread over several events, and packages may be interleaved.
type eventStream struct {
	packages map[string]*packageOutput
	order    []string
}

type packageOutput struct {
	lines   []line
	partial strings.Builder
	number  int // of the latest event
}

// add takes one event, and returns the lines of its package if it is the last.
func (s *eventStream) add(l line) ([]line, error) {
	var event struct{ Action, Package, Test, Output string }
	if err := json.Unmarshal([]byte(l.text), &event); err != nil || event.Action == "" {
		return nil, err
	}
	out := s.packages[event.Package]
	if out == nil {
		if s.packages == nil {
			s.packages = map[string]*packageOutput{}
		}
		out = new(packageOutput)
		s.packages[event.Package], s.order = out, append(s.order, event.Package)
	}
	out.number = l.number
	for piece := range strings.Lines(event.Output) {
		out.partial.WriteString(piece)
		if strings.HasSuffix(piece, "\n") {
			whole := newLine(out.partial.String(), l.number)
			whole.job = l.job
			out.lines = append(out.lines, whole)
			out.partial.Reset()
		}
	}
	switch {
	case event.Action == "fail" || event.Action == "build-fail":
		out.lines = append(out.lines, line{text: "FAIL", number: l.number})
	case event.Action != "pass" && event.Action != "skip":
		return nil, nil
	}
	if event.Test != "" {
		return nil, nil
	}
	return s.end(event.Package), nil
}

func (s *eventStream) end(pkg string) []line {
	out := s.packages[pkg]
	if out == nil {
		return nil
	}
	delete(s.packages, pkg)
	if out.partial.Len() > 0 {
		return append(out.lines, newLine(out.partial.String(), out.number))
	}
	return out.lines
}
