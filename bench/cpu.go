package bench

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"

	"github.com/klauspost/cpuid/v2"
)

// describe gives the name, model and kind of one processor. Where all cores are
// alike they do not depend on which, and there is no kind.
func (t topology) describe(cpu int) (name, model, kind string) {
	if !t.mixed() {
		return cpuName(), cpuModel(), ""
	}
	p := t[cpu]
	kind = cmp.Or(p.kind, unknownKind)
	if p.design == "" {
		return cpuName(), cpuModel(), kind
	}
	// Package cpuid describes whichever core the process started on. These are
	// the numbers that it would take from this core's identification register.
	fields := cpuInfoFields(p.info)
	number := func(key string) uint64 {
		n, _ := strconv.ParseUint(fields[key], 0, 16)
		return n
	}
	model = fmt.Sprintf("%d-%d-0", number("cpu variant")<<4|0xF, number("cpu part")<<4|number("cpu revision"))
	return nameInCPUInfo(p.info), model, kind
}

// cpuName names the processor. Results are grouped by this name, so where
// cpuid knows no brand it still tells different designs apart if it can.
func cpuName() string {
	name := cpuid.CPU.BrandName
	if strings.TrimSpace(name) == "" {
		info, _ := os.ReadFile("/proc/cpuinfo") // Only Linux has it.
		name = cmp.Or(nameInCPUInfo(string(info)), "unknown "+runtime.GOARCH+" CPU")
	}
	return strings.TrimSpace(name)
}

// cpuModel tells apart designs that a virtual machine gives the same brand.
func cpuModel() string {
	if cpuid.CPU.Family == 0 && cpuid.CPU.Model == 0 {
		return "unknown"
	}
	return fmt.Sprintf("%d-%d-%d", cpuid.CPU.Family, cpuid.CPU.Model, cpuid.CPU.Stepping)
}

// cpuInfoFields returns the first value of each key in text from Linux's /proc/cpuinfo.
func cpuInfoFields(text string) map[string]string {
	fields := map[string]string{}
	for line := range strings.Lines(text) {
		key, value, _ := strings.Cut(line, ":")
		key = strings.ToLower(strings.TrimSpace(key))
		fields[key] = cmp.Or(fields[key], strings.TrimSpace(value))
	}
	return fields
}

// nameInCPUInfo names the first processor in text from /proc/cpuinfo.
func nameInCPUInfo(text string) string {
	fields := cpuInfoFields(text)
	// An Arm model name, when there is one, is the same for many designs.
	if part := fields["cpu part"]; part != "" {
		return fmt.Sprintf("Arm implementer %s part %s", fields["cpu implementer"], part)
	}
	return cmp.Or(fields["model name"], fields["cpu"], fields["uarch"], fields["machine"])
}
