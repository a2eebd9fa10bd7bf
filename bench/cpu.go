package bench

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"strings"

	"github.com/klauspost/cpuid/v2"
)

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

// nameInCPUInfo names the first processor in the text of Linux's /proc/cpuinfo.
func nameInCPUInfo(text string) string {
	fields := map[string]string{}
	for line := range strings.Lines(text) {
		key, value, _ := strings.Cut(line, ":")
		key = strings.ToLower(strings.TrimSpace(key))
		fields[key] = cmp.Or(fields[key], strings.TrimSpace(value))
	}
	// An Arm model name, when there is one, is the same for many designs.
	if part := fields["cpu part"]; part != "" {
		return fmt.Sprintf("Arm implementer %s part %s", fields["cpu implementer"], part)
	}
	return cmp.Or(fields["model name"], fields["cpu"], fields["uarch"], fields["machine"])
}
