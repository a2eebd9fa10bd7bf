package analysis

import (
	"fmt"

	"github.com/beetlelab/beetle/report/internal/phrase"
)

// stackMachines are the lab's engines in pure Go that run stack code.
var stackMachines = []string{
	"switch", "table", "closure", "token", "closure-fused", "token-fused", "plain-switch", "plain-table", "plain-closures", "plain-interface",
}

// registersBeatStacks sets register against the fastest of them.
func (t trial) registersBeatStacks() Claim {
	against := func(rival string) Claim {
		return t.faster("register-beats-stack", "A register machine beats a stack machine", "register", rival)
	}
	closest := against("")
	var among []string
	for _, rival := range stackMachines {
		if c := against(rival); c.Ratio != nil {
			if among = append(among, rival); closest.Ratio == nil || c.Ratio.Value > closest.Ratio.Value {
				closest = c
			}
		}
	}
	closest.Among = among
	return closest
}

func (g *Group) designNotes(c Claim) []string {
	rival := fmt.Sprintf("%s is the only stack machine in pure Go that was ranked.", c.Rival)
	if len(c.Among) > 1 {
		rival = fmt.Sprintf("%s is the fastest of the stack machines in pure Go that were ranked: %s.", c.Rival, phrase.List(c.Among))
	}
	return append(g.verdictNotes([]Claim{c}), rival,
		"Only register expands short words in line, so the ratio is not of registers alone.")
}
