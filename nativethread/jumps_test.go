package nativethread

import (
	"runtime"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/internal/engine/codecache"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/engine/layout"
	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/machine"
)

// Each primitive's machine code must have as many indirect jumps as Jumps gives it sites.
func TestSitesAreThoseInTheCode(t *testing.T) {
	if Available() != nil || runtime.GOARCH != "amd64" {
		t.Skip("reads amd64 code")
	}
	for variant, d := range designs {
		if d.technique == nil {
			continue
		}
		m, err := machine.New(machine.Config{})
		if err != nil {
			t.Fatal(err)
		}
		thread, err := newThreadedCode(m, new(core.State), d)
		if err != nil {
			t.Fatal(err)
		}
		code := thread.(*threadedCode)
		for op, template := range templates {
			if template == nil {
				continue
			}
			in, sites := &codecache.Instr{Op: isa.Opcode(op)}, map[uint32]bool{}
			hop := code.Jumps(func(j layout.Jump) { sites[j.Site] = true })
			if codecache.FallsThrough(in.Op) {
				hop(codecache.Hop{From: in, To: in})
			}
			if codecache.HasStaticTarget(in.Op) || codecache.HasComputedTarget(in.Op) {
				hop(codecache.Hop{From: in, To: in, Taken: true})
			}
			delete(sites, layout.SharedSite)
			lines, indirect := listing(code.host, code.spans.primitives[op].start, code.spans.primitives[op].end), 0
			for _, line := range lines {
				if _, target, ok := strings.Cut(line, "jmp "); ok && !strings.HasPrefix(strings.TrimSpace(target), "0x") {
					indirect++
				}
			}
			if indirect != len(sites) {
				t.Errorf("%s: %v has %d sites, and this code:\n%s", variant, in.Op, len(sites), strings.Join(lines, "\n"))
			}
		}
		if err := thread.Close(); err != nil {
			t.Fatal(err)
		}
	}
}
