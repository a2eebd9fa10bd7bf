package results

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/perf/benchfmt"
	"golang.org/x/perf/benchproc"
)

// The keys of the parts of a name, besides /KEY and /1, /2 and so on. Only the first is benchstat's.
const (
	functionKey = ".name"
	startKey    = "name-start"
	endKey      = "name-end"
	lastKey     = "/last"
)

// mostParts bounds the parts of a name, and the words of a function's, that are told apart.
const mostParts = 16

// ErrEngine is wrapped by the error for a projection that cannot name the engines.
var ErrEngine = errors.New("cannot take the engine from")

// A part is one piece of a benchmark's name.
type part struct{ key, value, text string }

// A foreignName is the name of a benchmark that the lab did not write.
type foreignName struct {
	function   string
	start, end string // the halves of function, if others share one
	subs       []part
}

var word = lazily(`\p{Lu}+[\p{Ll}\d]*|[\p{Ll}\d]+`)

// takeApart parses the names of one package. It cuts each function where its
// halves recur most: FibGopherLua, beside FibGoja, after Fib.
func takeApart(names []string) map[string]foreignName {
	parsed, cuts := map[string]foreignName{}, map[string][][2]string{}
	starts, ends := map[string]int{}, map[string]int{}
	for _, full := range names {
		pieces := strings.SplitN(full, "/", mostParts)
		n := foreignName{function: strings.TrimPrefix(pieces[0], "_")}
		for i, text := range pieces[1:] {
			key, value, keyed := strings.Cut(text, "=")
			if !keyed {
				key, value = strconv.Itoa(i+1), text
			}
			n.subs = append(n.subs, part{"/" + key, value, text})
		}
		parsed[full] = n
		if _, seen := cuts[n.function]; !seen {
			cuts[n.function] = cutsOf(n.function)
			for _, cut := range cuts[n.function] {
				starts[cut[0]]++
				ends[cut[1]]++
			}
		}
	}
	for full, n := range parsed {
		best := 2
		for _, cut := range cuts[n.function] {
			if shared := starts[cut[0]] * ends[cut[1]]; shared >= best {
				best, n.start, n.end = shared, cut[0], cut[1]
			}
		}
		parsed[full] = n
	}
	return parsed
}

func cutsOf(function string) (cuts [][2]string) {
	for _, at := range word().FindAllStringIndex(function, mostParts) {
		start, underscore := strings.CutSuffix(function[:at[0]], "_")
		if start != "" && (underscore || !strings.Contains(function, "_")) && !strings.HasSuffix(start, "-") {
			cuts = append(cuts, [2]string{start, function[at[0]:]})
		}
	}
	return cuts
}

// parts lists every piece that could be the engine.
func (n foreignName) parts() []part {
	parts := []part{{key: functionKey, value: n.function}}
	if n.start != "" {
		parts = append(parts, part{key: startKey, value: n.start}, part{key: endKey, value: n.end})
	}
	parts = append(parts, n.subs...)
	if last := len(n.subs) - 1; last >= 0 && n.subs[last].text == n.subs[last].value {
		parts = append(parts, part{key: lastKey, value: n.subs[last].value})
	}
	return parts
}

// rest is what remains of the function and of the sub-benchmarks without the parts that have these keys.
func (n foreignName) rest(keys ...string) (function, subs string) {
	has := func(key string) bool { return slices.Contains(keys, key) }
	switch {
	case has(".fullname"):
		return "", ""
	case has(functionKey), has(startKey) && has(endKey):
	case has(startKey):
		function = n.end
	case has(endKey):
		function = n.start
	default:
		function = n.function
	}
	var kept []string
	for i, sub := range n.subs {
		if !has(sub.key) && (i < len(n.subs)-1 || !has(lastKey)) {
			kept = append(kept, sub.text)
		}
	}
	return function, strings.Join(kept, "/")
}

// A selector takes engines from names and configuration, by a projection in benchstat's syntax.
type selector struct {
	text       string
	keys       []string
	projection *benchproc.Projection
	filter     *benchproc.Filter // from a list of values, as in /impl@(a b)
}

func newSelector(text string) (*selector, error) {
	filter, err := benchproc.NewFilter("*")
	if err != nil {
		return nil, err
	}
	projection, err := new(benchproc.ProjectionParser).Parse(text, filter)
	if err != nil {
		cause, _, _ := strings.Cut(err.Error(), "\n")
		return nil, fmt.Errorf("%w %q: %s", ErrEngine, text, cause)
	}
	s := &selector{text: text, projection: projection, filter: filter}
	for _, field := range projection.Fields() {
		if field.IsTuple {
			return nil, fmt.Errorf("%w %q: name the configuration keys one by one", ErrEngine, text)
		}
		s.keys = append(s.keys, field.Name)
	}
	return s, nil
}

// engine is empty if the name lacks one of the parts.
func (s *selector) engine(full string, n foreignName, setup Setup) string {
	// benchproc knows only parts with keys, and always strips one -N.
	result := &benchfmt.Result{Values: []benchfmt.Value{{}}}
	name := n.function
	for _, p := range n.parts()[1:] {
		if strings.HasPrefix(p.key, "/") {
			name += p.key + "=" + p.value
		} else {
			result.SetConfig(p.key, p.value)
		}
	}
	if slices.Contains(s.keys, ".fullname") {
		name = full
	}
	result.Name = benchfmt.Name(name + "/-" + cmp.Or(setup.Value(procsKey), "1"))
	for _, setting := range setup.Settings() {
		result.SetConfig(setting.Key, setting.Value)
	}
	if kept, _ := s.filter.Apply(result); !kept {
		return ""
	}
	key := s.projection.Project(result)
	var values []string
	for _, field := range s.projection.Fields() {
		value := key.Get(field)
		if field.Name == ".fullname" {
			value = full
		}
		if value == "" {
			return ""
		}
		values = append(values, value)
	}
	return strings.Join(values, "/")
}
