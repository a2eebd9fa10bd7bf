package bench

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// The kinds of core, in order of preference. Where all are alike they have no kind.
const performance, middle, efficiency, unknownKind = "performance", "middle", "efficiency", "unknown"

var coreKinds = []string{performance, middle, efficiency, unknownKind}

// Cores of one design are of one kind down to this share of the best speed. The
// favoured cores of a uniform processor are some percent faster than the rest;
// AMD's dense cores reach about 70% of the clock rate of its full ones.
const sameKindPercent = 80

// A processor is one logical processor, as Linux describes it.
type processor struct {
	kind   string
	info   string // its part of /proc/cpuinfo
	design string // on Arm
	speed  int    // in any unit; 0 if unknown
	pmu    uint32 // the type of its own counters, if there are several types
}

// A topology is a machine's processors, by number. It is empty except on Linux.
type topology map[int]processor

var hostTopology = sync.OnceValue(func() topology { return readTopology(os.DirFS("/")) })

// readTopology reads sys and proc in root. Any file may be missing.
func readTopology(root fs.FS) topology {
	t := topology{}
	for block := range strings.SplitSeq(readText(root, "proc/cpuinfo"), "\n\n") {
		fields := cpuInfoFields(block)
		if number, err := strconv.Atoi(fields["processor"]); err == nil {
			t[number] = processor{info: block, design: fields["cpu implementer"] + fields["cpu part"]}
		}
	}
	// Linux gives all cores the same capacity where it knows no better.
	if !t.readSpeeds(root, "cpu_capacity") {
		t.readSpeeds(root, "cpufreq/cpuinfo_max_freq")
	}
	t.rank()
	t.readPMUs(root)
	return t
}

func readText(root fs.FS, name string) string {
	data, _ := fs.ReadFile(root, name)
	return strings.TrimSpace(string(data))
}

// readSpeeds reports whether the speeds differ.
func (t topology) readSpeeds(root fs.FS, file string) bool {
	speeds := map[int]bool{}
	for number, p := range t {
		p.speed, _ = strconv.Atoi(readText(root, fmt.Sprintf("sys/devices/system/cpu/cpu%d/%s", number, file)))
		t[number], speeds[p.speed] = p, true
	}
	delete(speeds, 0)
	return len(speeds) > 1
}

func (p processor) outclasses(q processor) bool {
	return q.speed > 0 && p.speed > q.speed && (p.design != q.design || 100*int64(q.speed) < sameKindPercent*int64(p.speed))
}

// rank gives each processor a kind from its speed and design, if those differ.
func (t topology) rank() {
	kinds, mixed := map[int]string{}, false
	for number, p := range t {
		var beaten, beats bool
		for _, q := range t {
			beaten, beats = beaten || q.outclasses(p), beats || p.outclasses(q)
			mixed = mixed || beaten || p.design != q.design
		}
		switch {
		case beats && beaten:
			kinds[number] = middle
		case beats:
			kinds[number] = performance
		case beaten:
			kinds[number] = efficiency
		}
	}
	if mixed {
		for number, p := range t {
			p.kind = cmp.Or(kinds[number], unknownKind)
			t[number] = p
		}
	}
}

// intelKinds are by the name of the counters. They are surer than any speed.
var intelKinds = map[string]string{"cpu_core": performance, "cpu_atom": efficiency, "cpu_lowpower": efficiency}

func (t topology) readPMUs(root fs.FS) {
	lists, _ := fs.Glob(root, "sys/bus/event_source/devices/*/cpus") // the pattern is well formed
	lists = slices.DeleteFunc(lists, func(list string) bool { return readText(root, list) == "" })
	if len(lists) < 2 {
		return
	}
	for _, list := range lists {
		dir, members := path.Dir(list), readText(root, list)
		pmu, _ := strconv.ParseUint(readText(root, dir+"/type"), 10, 32)
		for number, p := range t {
			if inCPUList(members, number) {
				p.pmu, p.kind = uint32(pmu), cmp.Or(intelKinds[path.Base(dir)], p.kind)
				t[number] = p
			}
		}
	}
}

// inCPUList reports whether a list such as 0-3,8 holds number.
func inCPUList(list string, number int) bool {
	for span := range strings.SplitSeq(list, ",") {
		from, to, _ := strings.Cut(span, "-")
		first, err := strconv.Atoi(from)
		if last, _ := strconv.Atoi(cmp.Or(to, from)); err == nil && first <= number && number <= last {
			return true
		}
	}
	return false
}

// formatCPUList writes ascending numbers as Linux does.
func formatCPUList(numbers []int) string {
	var spans []string
	for first, last := 0, 0; first < len(numbers); first = last + 1 {
		for last = first; last+1 < len(numbers) && numbers[last+1] == numbers[last]+1; {
			last++
		}
		span := strconv.Itoa(numbers[first])
		if last > first {
			span += "-" + strconv.Itoa(numbers[last])
		}
		spans = append(spans, span)
	}
	return strings.Join(spans, ",")
}

// choose returns the wanted processor, or else the last of the best kind that
// is allowed, since the first tends to serve interrupts.
func (t topology) choose(allowed []int, wanted *int) (int, error) {
	if wanted != nil {
		if !slices.Contains(allowed, *wanted) {
			return 0, fmt.Errorf("cannot measure on CPU %d: this process may use only %s", *wanted, formatCPUList(allowed))
		}
		return *wanted, nil
	}
	preference := func(number int) int { return slices.Index(coreKinds, cmp.Or(t[number].kind, unknownKind)) }
	return slices.MinFunc(allowed, func(a, b int) int { return cmp.Or(preference(a)-preference(b), b-a) }), nil
}

// mixed reports whether the cores differ.
func (t topology) mixed() bool {
	for _, p := range t {
		if p.kind != "" {
			return true
		}
	}
	return false
}
