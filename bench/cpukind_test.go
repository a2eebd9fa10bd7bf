package bench

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"
)

// A cluster is some like cores of an imitation machine. What is zero has no file.
type cluster struct {
	cores, capacity, kHz int
	part, pmu            string
}

// imitate returns the topology of the clusters, whose PMUs have types from 8.
func imitate(clusters ...cluster) topology {
	root, cpu := fstest.MapFS{}, 0
	write := func(name string, value any) {
		if value != 0 {
			root[name] = &fstest.MapFile{Data: fmt.Appendln(nil, value)}
		}
	}
	var info strings.Builder
	for i, c := range clusters {
		if c.pmu != "" {
			write("sys/bus/event_source/devices/"+c.pmu+"/cpus", fmt.Sprintf("%d-%d", cpu, cpu+c.cores-1))
			write("sys/bus/event_source/devices/"+c.pmu+"/type", 8+i)
		}
		for range c.cores {
			fmt.Fprintf(&info, "processor\t: %d\n", cpu)
			if c.part != "" {
				fmt.Fprintf(&info, "CPU implementer\t: 0x41\nCPU variant\t: 0x4\nCPU part\t: %s\nCPU revision\t: 1\n", c.part)
			}
			info.WriteString("\n")
			write(fmt.Sprintf("sys/devices/system/cpu/cpu%d/cpu_capacity", cpu), c.capacity)
			write(fmt.Sprintf("sys/devices/system/cpu/cpu%d/cpufreq/cpuinfo_max_freq", cpu), c.kHz)
			cpu++
		}
	}
	write("proc/cpuinfo", info.String())
	return readTopology(root)
}

var (
	intelHybrid = []cluster{{4, 1024, 4_700_000, "", "cpu_core"}, {4, 1024, 3_900_000, "", "cpu_atom"}}
	bigLittle   = []cluster{{4, 1024, 2_400_000, "0xd0b", "armv8_cortex_a76"}, {4, 414, 1_800_000, "0xd05", "armv8_cortex_a55"}}
)

func TestChooseAPerformanceCore(t *testing.T) {
	all := []int{0, 1, 2, 3, 4, 5, 6, 7}
	threeKinds := []cluster{{2, 1024, 0, "0xd44", ""}, {2, 900, 0, "0xd41", ""}, {4, 300, 0, "0xd05", ""}}
	for name, test := range map[string]struct {
		clusters []cluster
		allowed  []int
		cpu      int
		kind     string
	}{
		"no files":              {nil, all, 7, ""},
		"virtual machine":       {[]cluster{{cores: 8}}, all, 7, ""},
		"uniform Arm":           {[]cluster{{8, 1024, 0, "0xd0c", "armv8_pmuv3_0"}}, all, 7, ""},
		"favoured cores":        {[]cluster{{2, 1024, 5_300_000, "", ""}, {6, 985, 5_100_000, "", ""}}, all, 7, ""},
		"some speeds missing":   {[]cluster{{cores: 4, kHz: 3_000_000}, {cores: 4}}, all, 7, ""},
		"Intel":                 {intelHybrid, all, 3, performance},
		"Intel, masked":         {intelHybrid, []int{1, 6}, 1, performance},
		"Intel, only atoms":     {intelHybrid, []int{4, 5}, 5, efficiency},
		"AMD dense":             {[]cluster{{2, 1024, 5_100_000, "", ""}, {2, 1024, 3_300_000, "", ""}, {2, 1024, 5_000_000, "", ""}, {2, 1024, 3_300_000, "", ""}}, all, 5, performance},
		"big.LITTLE":            {bigLittle, all, 3, performance},
		"three kinds":           {threeKinds, all, 1, performance},
		"three kinds, masked":   {threeKinds, all[2:], 3, middle},
		"designs and no speeds": {[]cluster{{cores: 4, part: "0xd0b"}, {cores: 4, part: "0xd05"}}, all, 7, unknownKind},
	} {
		machine := imitate(test.clusters...)
		cpu, err := machine.choose(test.allowed, nil)
		if _, _, kind := machine.describe(cpu); err != nil || cpu != test.cpu || kind != test.kind {
			t.Errorf("%s: CPU %d of kind %q, %v; want %d, %q", name, cpu, kind, err, test.cpu, test.kind)
		}
	}
}

func TestChooseAWantedCore(t *testing.T) {
	machine, allowed := imitate(intelHybrid...), []int{0, 1, 2, 5, 7}
	if cpu, err := machine.choose(allowed, new(5)); cpu != 5 || err != nil {
		t.Errorf("got %d, %v", cpu, err)
	}
	const want = "cannot measure on CPU 3: this process may use only 0-2,5,7"
	if _, err := machine.choose(allowed, new(3)); err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestTheMeasuredArmCoreIsNamed(t *testing.T) {
	for cpu, want := range map[int]string{
		3: "Arm implementer 0x41 part 0xd0b 79-53425-0 performance",
		4: "Arm implementer 0x41 part 0xd05 79-53329-0 efficiency",
	} {
		if name, model, kind := imitate(bigLittle...).describe(cpu); name+" "+model+" "+kind != want {
			t.Errorf("CPU %d: got %s %s %s, want %s", cpu, name, model, kind, want)
		}
	}
}

func TestCountsThatStoppedAreDropped(t *testing.T) {
	before, after := counts{cycles: 10, instructions: 10, idle: 5}, counts{cycles: 30, instructions: 50, idle: 5}
	good := after.minus(before)
	if sum := good.plus(good); sum != (counts{cycles: 40, instructions: 80}) {
		t.Errorf("got %+v", sum)
	}
	for name, bad := range map[string]counts{
		"first read failed":  after.minus(counts{lost: true}),
		"second read failed": counts{lost: true}.minus(before),
		"ran in part":        counts{cycles: 30, instructions: 50, idle: 6}.minus(before),
		"counted nothing":    before.minus(before),
	} {
		if sum := good.plus(bad).plus(good); sum.cycles != 0 || sum.instructions != 0 {
			t.Errorf("%s: got %+v", name, sum)
		}
	}
}
