package results

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/report/internal/phrase"
)

// Words by which people name implementations, and the work that they give them.
var (
	engineKeys = strings.Fields("engine impl implementation vm interp interpreter backend runtime lib library " +
		"algo alg algorithm dispatch strategy variant method codec driver lang")
	workloadKeys = strings.Fields("workload prog program bench benchmark kernel script input file data dataset case test size len n op")
	engineWords  = strings.Fields("switch table token closure closures threaded threading goto tailcall jit bytecode interp interpreter " +
		"ast native std stdlib naive baseline reference old new simd asm generic goja otto lua tengo starlark yaegi wazero")
	workloadWords = strings.Fields("fib fibonacci sieve nbody mandelbrot factorial ackermann primes tiny small medium large huge short long " +
		"empty random sorted reversed encode decode marshal unmarshal read write get set put insert delete parse lex compile")
)

// A candidate is a part of the names that could be the engine: some benchmarks differ in it alone.
type candidate struct {
	key      string
	values   []string
	compared int // names that have a rival
	signs    int // for it, less those against
}

func (c candidate) String() string {
	const shown = 4
	values := strings.Join(c.values[:min(shown, len(c.values))], ", ")
	if len(c.values) > shown {
		values += ", ..."
	}
	return fmt.Sprintf("--engine %s (%s)", c.key, values)
}

// candidatesIn lists those of one package, the likeliest first.
func candidatesIn(names map[string]foreignName) []candidate {
	rivals := map[[3]string][]string{}
	for _, n := range names {
		for _, p := range n.parts() {
			function, subs := n.rest(p.key)
			row := [3]string{p.key, function, subs}
			rivals[row] = append(rivals[row], p.value)
		}
	}
	byKey := map[string][]string{}
	for row, values := range rivals {
		if len(values) > 1 {
			byKey[row[0]] = append(byKey[row[0]], values...)
		}
	}
	// Functions that fall into halves are better told apart by a half.
	if starts, ends := len(byKey[startKey]), len(byKey[endKey]); min(starts, ends) > 0 || max(starts, ends) >= len(byKey[functionKey]) {
		delete(byKey, functionKey)
	}
	for key, values := range byKey {
		slices.Sort(values)
		if key != lastKey && slices.Equal(values, slices.Sorted(slices.Values(byKey[lastKey]))) {
			delete(byKey, lastKey)
		}
	}
	var candidates []candidate
	for _, key := range slices.Sorted(maps.Keys(byKey)) {
		values := slices.Compact(byKey[key])
		candidates = append(candidates, candidate{key, values, len(byKey[key]), signsOf(key, values)})
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Or(b.signs-a.signs, b.compared-a.compared) })
	return candidates
}

func signsOf(key string, values []string) int {
	key = strings.ToLower(strings.TrimPrefix(key, "/"))
	switch {
	case slices.Contains(engineKeys, key):
		return 2
	case slices.Contains(workloadKeys, key), !slices.ContainsFunc(values, func(v string) bool { return strings.IndexAny(v, "0123456789") != 0 }):
		return -2
	}
	uses := func(vocabulary []string) bool {
		return slices.ContainsFunc(values, func(value string) bool {
			return slices.ContainsFunc(word().FindAllString(value, mostParts), func(w string) bool { return slices.Contains(vocabulary, strings.ToLower(w)) })
		})
	}
	signs := 0
	if uses(engineWords) {
		signs++
	}
	if uses(workloadWords) {
		signs--
	}
	return signs
}

// plainest returns the candidate that is plainly the engine, if one is.
// With no sign in its favour, it must give most of the names a rival.
func plainest(candidates []candidate, names int) (candidate, bool) {
	if len(candidates) == 0 || candidates[0].signs < 0 || candidates[0].signs == 0 && 2*candidates[0].compared <= names {
		return candidate{}, false
	}
	first := candidates[0]
	if len(candidates) == 1 {
		return first, true
	}
	second := candidates[1]
	return first, first.signs > second.signs || first.compared >= 2*second.compared || first.key == lastKey && first.compared > second.compared
}

func listChoices(candidates []candidate) string {
	if len(candidates) == 0 {
		return "no two names differ in just one part (--engine .fullname ranks them all)"
	}
	var choices []string
	for _, c := range candidates {
		choices = append(choices, c.String())
	}
	return "the choices are " + phrase.List(choices)
}

// A naming is how the benchmarks of one package are split into engine and workload.
type naming struct {
	names      map[string]foreignName
	candidates []candidate
	selector   *selector // nil if no part is plainly the engine
	// oneFunction means that the function adds nothing to the names of the workloads.
	oneFunction bool
}

// chooseNamings gives each package its naming. All use the selector given, unless that is nil.
func chooseNamings(byPackage map[string]map[string]bool, given *selector) (map[string]*naming, error) {
	packagesWith := map[string]int{}
	for _, names := range byPackage {
		for name := range names {
			packagesWith[name]++
		}
	}
	namings, packages := map[string]*naming{}, slices.Sorted(maps.Keys(byPackage))
	for pkg, names := range byPackage {
		n := &naming{names: takeApart(slices.Collect(maps.Keys(names))), selector: given}
		n.candidates = candidatesIn(n.names)
		shared := 0
		for name := range names {
			if packagesWith[name] > 1 {
				shared++
			}
		}
		if 2*shared > len(names) { // perhaps one package for each implementation
			at, _ := slices.BinarySearchFunc(n.candidates, 0, func(c candidate, signs int) int { return signs - c.signs })
			n.candidates = slices.Insert(n.candidates, at, candidate{"pkg", packages, len(names), 0})
		}
		if c, plain := plainest(n.candidates, len(names)); plain && given == nil {
			var err error
			if n.selector, err = newSelector(fmt.Sprintf("%q", c.key)); err != nil {
				return nil, err
			}
			n.selector.text = c.key
		}
		namings[pkg] = n
	}
	markSingleFunctions(namings)
	return namings, nil
}

func markSingleFunctions(namings map[string]*naming) {
	for _, n := range namings {
		// Packages that are compared with each other must name their workloads alike.
		if n.selector == nil || slices.Contains(n.selector.keys, "pkg") {
			continue
		}
		functions := map[string]bool{}
		for full, name := range n.names {
			if n.selector.engine(full, name, Setup{}) != "" {
				function, _ := name.rest(n.selector.keys...)
				functions[function] = true
			}
		}
		n.oneFunction = len(functions) == 1
	}
}

// split gives an empty Name for a benchmark that has no engine.
func (n *naming) split(full string, setup Setup) Name {
	if n.selector == nil {
		return Name{}
	}
	engine := n.selector.engine(full, n.names[full], setup)
	if engine == "" {
		return Name{}
	}
	function, subs := n.names[full].rest(n.selector.keys...)
	if n.oneFunction && subs != "" {
		function = ""
	}
	return Name{Program, cmp.Or(strings.Trim(function+"/"+subs, "/"), "all"), engine}
}

// origin says what was chosen as the engine, and what else could have been.
func (n *naming) origin() string {
	key := n.selector.text
	what, known := map[string]string{
		functionKey: "the benchmark function", startKey: "the start of the function's name", endKey: "the end of the function's name",
		lastKey: "the last part of the name", "pkg": "the package",
	}[key]
	switch {
	case known:
	case len(n.selector.keys) == 1 && strings.HasPrefix(key, "/"):
		what = "part " + strings.TrimPrefix(n.selector.keys[0], "/") + " of the sub-benchmark's name"
	default:
		what = phrase.List(n.selector.keys)
	}
	text := fmt.Sprintf("The engine is taken from %s (--engine %s).", what, key)
	var others []string
	for _, c := range n.candidates {
		if c.signs >= 0 && !slices.Contains(n.selector.keys, c.key) {
			others = append(others, c.String())
		}
	}
	if len(others) > 0 {
		text += " Also possible: " + phrase.List(others) + "."
	}
	return text
}
