package bench

import (
	"encoding/binary"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/engine/fusion"
	"github.com/beetlelab/beetle/machine"
)

// formatVersion rises when a name, a unit or a kernel changes its meaning.
const formatVersion = 1

// configuration returns the lines that start a results file. They describe
// the core that the calling thread is pinned to.
func configuration(benchmarks []benchmark) (string, error) {
	image, err := forthImageVersion()
	if err != nil {
		return "", err
	}
	var text strings.Builder
	line := func(key string, value any) { fmt.Fprintf(&text, "%s: %v\n", key, value) }
	line("goos", runtime.GOOS)
	line("goarch", runtime.GOARCH)
	line("pkg", "github.com/beetlelab/beetle/bench")
	name, model, kind := hostTopology().describe(pinnedCPU())
	line("cpu", name)
	line("cpu-model", model)
	if kind != "" {
		line("cpu-kind", kind)
	}
	line("cpu-cores", runtime.NumCPU())
	line("go-version", runtime.Version())
	line("beetle-format", formatVersion)
	line("checked", true)
	line("sampling", "paired")
	line("forth-image", image)
	line("cycle-source", cycleSource())
	versioned := map[string]bool{}
	for _, b := range benchmarks {
		if id := b.identity(); id.version != "" && !versioned[id.name] {
			versioned[id.name] = true
			line(id.key+"-"+id.name, id.version)
		}
	}
	if names := slices.DeleteFunc(Applications(), func(name string) bool { return !versioned[name] }); len(names) > 0 {
		line("applications", strings.Join(names, ","))
	}
	if versioned[minimalName] {
		line("unranked", minimalName) // An optimiser removes most of it.
	}
	return text.String(), nil
}

// conditions returns the configuration lines that depend on how a run is made.
func conditions(kinds []engines.Kind, benchmarks []benchmark, pinned bool) string {
	var native, placed, trained, trainedOn []string
	for _, b := range benchmarks {
		if id := b.identity(); id.key == "workload" && !id.users && slices.Contains(fusion.TrainedOn, id.name) && !slices.Contains(trainedOn, id.name) {
			trainedOn = append(trainedOn, id.name)
		}
	}
	for _, kind := range kinds {
		places, fuses := traitsOf(kind)
		if kind.NeedsExecutableMemory {
			native = append(native, kind.Name)
		}
		if places {
			placed = append(placed, kind.Name)
		}
		if fuses && len(trainedOn) > 0 {
			trained = append(trained, kind.Name)
		}
	}
	text := fmt.Sprintf("pinned: %t\n", pinned) + listLine("executable-memory", native) + listLine("placement-sampled", placed)
	if len(trained) > 0 {
		text += listLine("trained", trained) + listLine("trained-on", trainedOn)
	}
	return text
}

// traitsOf asks an engine, since its name may be anything, whether it can move
// its code and whether it runs the trained superinstructions.
func traitsOf(kind engines.Kind) (places, fuses bool) {
	if !kind.NeedsExecutableMemory && !kind.Optimises {
		return false, false
	}
	m, err := machine.New(machine.Config{Memory: 1 << 16})
	if err != nil {
		return false, false
	}
	engine, err := kind.New(m)
	if err != nil {
		return false, false // Measuring it will say why.
	}
	defer engine.Close()
	places, _ = core.Place(engine, 0)
	fuser, ok := core.FastPathOf(engine).(interface{ Fuses() bool })
	return places, ok && fuser.Fuses()
}

// listLine returns a configuration line, or nothing if there are no names.
func listLine(key string, names []string) string {
	if len(names) == 0 {
		return ""
	}
	return key + ": " + strings.Join(names, ",") + "\n"
}

// neverWarm returns the configuration line for programs that compile in every run.
func neverWarm(programs []*program) string {
	var names []string
	for _, p := range programs {
		if p.recompiles || p.user.Script != nil && p.user.Script.Whole {
			names = append(names, p.name)
		}
	}
	return listLine("never-warm", names)
}

// forthImageVersion hashes the memory of a Forth that has just started.
func forthImageVersion() (string, error) {
	system, err := forth.New(machine.Config{Memory: 1 << 20}, engines.Reference().New)
	if err != nil {
		return "", err
	}
	defer system.Close()
	memory, err := binary.Append(nil, binary.LittleEndian, system.Machine().Cells())
	return hash(memory), err
}

// resultName is the name that package testing would give, GOMAXPROCS and all.
func resultName(id identity, engine string) string {
	name := "Benchmark" + id.family + "/" + id.caseName(engine)
	if procs := runtime.GOMAXPROCS(0); procs != 1 {
		name += "-" + strconv.Itoa(procs)
	}
	return name
}

// resultLine does not use benchfmt.Writer, which has no control of digits: it
// writes 1.2345679e+07 for 12 ms, unlike package testing, and people and sort -n misread that.
func resultLine(name string, s sample) string {
	var line strings.Builder
	fmt.Fprintf(&line, "%s\t%d", name, s.ops)
	for _, m := range s.metrics {
		fmt.Fprintf(&line, "\t%s %s", formatValue(m.value), m.unit)
	}
	return line.String() + "\n"
}

// formatValue gives five significant digits or more, and never an exponent.
func formatValue(x float64) string {
	if x == 0 {
		return "0"
	}
	decimals := 4 - int(math.Floor(math.Log10(math.Abs(x))))
	return strconv.FormatFloat(x, 'f', max(decimals, 0), 64)
}
