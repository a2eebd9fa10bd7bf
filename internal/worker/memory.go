package worker

import (
	"fmt"
	"os"
	"strings"
)

const (
	mostWorkers = 12
	// assumedMemory stands in where the system does not say what is available.
	assumedMemory = 8 << 30
)

// layoutsAtOnce is how many layouts run together: those whose workers fit in
// half of the available memory, and at least one.
func layoutsAtOnce(sides int, eachWorker, available uint64) int {
	return max(1, int(min(mostWorkers, available/2/max(1, eachWorker)))/sides)
}

func availableMemory() uint64 {
	info, _ := os.ReadFile("/proc/meminfo") // only Linux has it
	_, rest, _ := strings.Cut(string(info), "MemAvailable:")
	var available, limit uint64
	if _, err := fmt.Sscan(rest, &available); err != nil {
		return assumedMemory
	}
	available <<= 10
	container, _ := os.ReadFile("/sys/fs/cgroup/memory.max")
	if _, err := fmt.Sscan(string(container), &limit); err == nil {
		return min(available, limit)
	}
	return available
}
