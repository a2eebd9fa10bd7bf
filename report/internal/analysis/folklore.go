package analysis

import (
	"fmt"
	"slices"
)

// folklore tests what Go programmers say about writing interpreters.
// A switch was reported to beat a table by 15% in yuin/gopher-lua#195. The
// reverse, by 2%, is in benhoyt/goawk#89, from before Go had jump tables.
func (t trial) folklore() []Claim {
	return []Claim{
		t.faster("switch-beats-table", "Switch beats table", "plain-switch", "plain-table"),
		t.faster(closuresBeatSwitch, "Closures beat switch", "plain-closures", "plain-switch"),
		t.faster(closuresBeatInterfaces, "Closures beat interfaces", "plain-closures", "plain-interface"),
		t.faster(localsPay, "Locals and unsafe pay", "switch", "plain-switch"),
	}
}

const (
	closuresBeatSwitch     = "closures-beat-switch"
	closuresBeatInterfaces = "closures-beat-interfaces"
	localsPay              = "locals-and-unsafe-pay"
)

// folkloreNotes says what else differs between two engines, and how to get the verdicts that are missing.
func (g *Group) folkloreNotes(claims []Claim) []string {
	notes := g.verdictNotes(claims)
	for _, c := range claims {
		switch {
		case !c.judged():
		case c.Name == closuresBeatSwitch:
			notes = append(notes, "The closures are decoded in advance and plain-switch is not, so their ratio is not of dispatch alone.")
		case c.Name == closuresBeatInterfaces:
			notes = append(notes, "A closure returns how far to move, whereas an exec method sets a field.")
		case c.Name == localsPay && c.Verdict == Holds:
			notes = append(notes, fmt.Sprintf("Registers in locals and unsafe together save %.0f%% of the time of plain-switch.", 100*(1-c.Ratio.Value)))
		}
	}
	if slices.ContainsFunc(claims, func(c Claim) bool { return c.Verdict == NotMeasured }) {
		notes = append(notes, "To test all four, run beetle bench --engines switch,plain-switch,plain-table,plain-closures,plain-interface.")
	}
	return notes
}
