// Package flow finds the region of bForth that is reachable from one address,
// with short words inlined, and works out the depth of both stacks at
// every point in it.
//
// Depths are counted in cells from a base, and rise as a stack is popped, as
// addresses do. The return stack has one base for the whole region. The data
// stack gets a new one wherever its depth cannot be known.
package flow

import (
	"fmt"
	"strings"

	"github.com/beetlelab/beetle/internal/engine/codecache"
)

// An End is how a node ends.
type End uint8

// The ends. From Branch to Leave, the node's last instruction is the cause.
const (
	Fall     End = iota // to Edges[0]
	Branch              // to Edges[0] if it jumps (for ?DUP, if it copies), else to Edges[1]
	Enter               // an inlined call: to Edges[0]
	Resume              // its EXIT: to Edges[0], if the return address is still Target
	Call                // a real call; Edges[0], if there is one, follows its return
	Return              // an EXIT that returns from the region
	Dispatch            // any other EXIT
	Rebase              // SP! or RP!: to Edges[0], where that stack's depth is 0
	Leave               // an instruction that compiled code does not do
	Goto                // on to Target, outside the region
)

// A Node is straight-line code from one cell.
type Node struct {
	Addr   uint32 // of the cell
	Instrs []codecache.Instr
	Start  int // the Beetle cycles of the cell that precede the node
	End    End
	Target uint32
	Edges  []Edge
	// Effect is what a Call does to the depth of the data stack, if that is known.
	Effect      int
	EffectKnown bool
	// CallsOut says that it ends with a routine that Go must call.
	CallsOut bool

	Order  int // in Graph.Nodes
	Preds  int
	SP, RP int   // the depths on entry
	Base   *Node // the node at which SP is 0; that node starts a cell, or follows SP!
	Header bool  // an edge leads back to it
	Loop   *Loop // the smallest around it

	place    place
	sameHash *Node
}

// An Edge leads on from a node, after Cycles of that node's cell have run.
type Edge struct {
	To     *Node
	Cycles int
	Pop    int // what the node does to the depth of the data stack
}

// A Loop is the nodes from a header to one of its back edges.
type Loop struct {
	Header *Node
	Nodes  []*Node
	// HasCall says that some way round makes a real call, and AlwaysCalls that every way does.
	HasCall, AlwaysCalls bool
}

// A Graph is a region. Every node follows those that lead to it, except round a loop.
type Graph struct {
	Nodes []*Node
	Size  int // in instructions
	// Cycles bounds any path that goes round no loop.
	Cycles int
	// Cells lists the ranges of addresses that the code was read from.
	Cells [][2]uint32
}

// Last returns the node's last instruction.
func (n *Node) Last() *codecache.Instr { return &n.Instrs[len(n.Instrs)-1] }

func (g *Graph) String() string {
	var text strings.Builder
	for _, n := range g.Nodes {
		fmt.Fprintf(&text, "n%d: %Xh sp=n%d%+d rp=%+d", n.Order, n.Addr, n.Base.Order, n.SP, n.RP)
		if n.Header {
			text.WriteString(" loop")
		}
		text.WriteString(" |")
		for _, in := range n.Instrs {
			if in.Op != codecache.Leave {
				fmt.Fprintf(&text, " %v", in.Op)
			}
		}
		fmt.Fprintf(&text, " | %s", [...]string{"fall", "branch", "enter", "resume", "call", "return", "dispatch", "rebase", "leave", "goto"}[n.End])
		for _, e := range n.Edges {
			fmt.Fprintf(&text, " n%d", e.To.Order)
		}
		text.WriteByte('\n')
	}
	return text.String()
}
