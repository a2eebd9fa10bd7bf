package bench

import (
	"slices"
	"testing"
)

func TestWorkloadsLeaveTheUnusedMemoryAlone(t *testing.T) {
	for _, w := range workloads {
		s := warmSubject(t, t, w.program(w.source()), plainEngine()).(*programSubject)
		for _, u := range s.snapshot.unused {
			if slices.ContainsFunc(s.image.machine().Cells()[u.from/cellBytes+1:u.to/cellBytes], func(x uint32) bool { return x != 0 }) {
				t.Errorf("%s writes between %#x and %#x", w.name, u.from, u.to)
			}
		}
	}
}
