package results

import (
	"strconv"
	"strings"

	"golang.org/x/perf/benchfmt"
	"golang.org/x/perf/benchproc"
)

// procsSuffix gives the "-8" with which name ends, if any. go test never writes -0 or -1.
func procsSuffix(name string) string {
	stem := strings.TrimRight(name, "0123456789")
	if procs, _ := strconv.Atoi(name[len(stem):]); procs < 2 || !strings.HasSuffix(stem, "-") {
		return ""
	}
	return name[len(stem)-1:]
}

// sharedSuffix gives go test's GOMAXPROCS suffix, if the run has one. It must
// end every name: otherwise engines called "super-2" and "super-4", or the
// halves of "go test -cpu 2,4", would be pooled.
func sharedSuffix(run []batch) string {
	shared := procsSuffix(run[0].samples[0].name)
	for _, b := range run {
		for _, s := range b.samples {
			if procsSuffix(s.name) != shared {
				return ""
			}
		}
	}
	return shared
}

// hasSeveralProcs recognises go test -cpu, which runs every benchmark under the
// same suffixes.
func hasSeveralProcs(run []batch) bool {
	names, stems, suffixes := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, b := range run {
		for _, s := range b.samples {
			suffix := procsSuffix(s.name)
			names[s.name], stems[strings.TrimSuffix(s.name, suffix)], suffixes[suffix] = true, true, true
		}
	}
	return len(suffixes) > 1 && len(names) == len(stems)*len(suffixes) && (suffixes[""] || len(stems) > 1)
}

// A nameParser takes the lab's benchmark names apart.
type nameParser struct{ projection *benchproc.Projection }

func newNameParser() (*nameParser, error) {
	var parser benchproc.ProjectionParser
	projection, err := parser.Parse(".name,/workload,/kernel,/engine,/gomaxprocs,.fullname", nil)
	return &nameParser{projection}, err
}

// parse splits a name that has no GOMAXPROCS suffix. The workload is empty for
// a benchmark that has none.
func (p *nameParser) parse(full string) (name Name, workload string) {
	// benchproc always strips one suffix, so give it one that is not the engine's.
	key := p.projection.Project(&benchfmt.Result{Name: benchfmt.Name(full + "-1")})
	field := func(i int) string { return key.Get(p.projection.Fields()[i]) }
	workload, kernel, rest := field(1), field(2), strings.TrimPrefix(field(5), "*")
	if workload != "" && kernel != "" {
		kernel = "/kernel=" + kernel
	}
	if workload+kernel == "" {
		rest = strings.TrimPrefix(strings.TrimPrefix(rest, "/part="), "/")
	}
	return Name{Benchmark: field(0), Case: workload + kernel + rest, Engine: field(3)}, workload
}
