package bench

// Programs lists those of [Names] that are programs, not kernels or families.
func Programs() []string {
	var names []string
	for _, w := range workloads {
		names = append(names, w.name)
	}
	return append(names, minimalName)
}
