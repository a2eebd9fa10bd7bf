package worker

import (
	"io"
	"slices"
	"strings"
)

// A weaver writes the results of workers that run at once, each line as it comes.
// Before a line it writes only the configuration that differs from what is in
// force, so the workers read as one run.
type weaver struct {
	w       io.Writer
	inForce configuration
}

// A thread is one worker's part of the results.
type thread struct {
	weaver *weaver
	configuration
}

type configuration struct {
	keys   []string // in order of appearance
	values map[string]string
}

func (c *configuration) set(key, value string) {
	if c.values == nil {
		c.values = map[string]string{}
	}
	if _, known := c.values[key]; !known {
		c.keys = append(c.keys, key)
	}
	c.values[key] = value
}

func (t *thread) add(line string) error {
	if key, value, ok := strings.Cut(line, ":"); ok && !strings.HasPrefix(key, "Benchmark") && !strings.ContainsAny(key, " \t") {
		t.set(key, value)
		return nil
	}
	var lines []string
	inForce := &t.weaver.inForce
	for _, key := range slices.Concat(t.keys, inForce.keys) {
		if value := t.values[key]; value != inForce.values[key] {
			inForce.set(key, value)
			lines = append(lines, strings.TrimSpace(key+": "+strings.TrimSpace(value)))
		}
	}
	// Lines go singly, because the writer may be a Merger.
	for _, line := range append(lines, line) {
		if _, err := io.WriteString(t.weaver.w, line+"\n"); err != nil {
			return err
		}
	}
	return nil
}
