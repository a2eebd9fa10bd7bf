package flow

import (
	"slices"

	"github.com/beetlelab/beetle/nativecompile/internal/slab"
)

// order lists the nodes in reverse postorder, with a branch's own cell next where it can be.
func (g *Graph) order(root *Node) {
	var visit func(n *Node)
	visit = func(n *Node) {
		for _, e := range n.Edges {
			if e.To.Preds++; e.To.Preds == 1 {
				visit(e.To)
			}
		}
		g.Nodes = append(g.Nodes, n)
	}
	visit(root)
	slices.Reverse(g.Nodes)
	for i, n := range g.Nodes {
		n.Order = i
	}
}

// findBases gives each node the depth that its predecessors agree on. Where
// they do not agree, it makes the node a base and tries again.
func (g *Graph) findBases() {
	g.Nodes[0].Base = g.Nodes[0]
	for settled := false; !settled; {
		for _, n := range g.Nodes {
			if n.Base != n {
				n.Base = nil
			}
		}
		settled = g.spreadBases()
	}
}

func (g *Graph) spreadBases() (settled bool) {
	for _, n := range g.Nodes {
		for _, e := range n.Edges {
			switch to := e.To; {
			case to.Base == nil:
				to.Base, to.SP = n.Base, n.SP+e.Pop
			case to.Base != to && (to.Base != n.Base || to.SP != n.SP+e.Pop):
				if to.Base, to.SP = to, 0; to.Order <= n.Order {
					return false // what follows it has already been given the old base
				}
			}
		}
	}
	return true
}

// findLoops gives each header the smallest loop through it. A region that is
// entered at an inner loop has its outer loops pass through the same header.
func (g *Graph) findLoops(lists *slab.Slab[*Node]) {
	preds := make([][]*Node, len(g.Nodes))
	for _, n := range g.Nodes {
		for _, e := range n.Edges {
			preds[e.To.Order] = lists.Append(preds[e.To.Order], n)
		}
	}
	var loops []*Loop
	for _, header := range g.Nodes {
		for _, latch := range preds[header.Order] {
			if latch.Order >= header.Order {
				header.Header, loops = true, append(loops, newLoop(header, latch, preds))
			}
		}
	}
	slices.SortStableFunc(loops, func(a, b *Loop) int { return len(a.Nodes) - len(b.Nodes) })
	for _, loop := range loops {
		for _, n := range loop.Nodes {
			if n.Loop == nil && (!n.Header || n == loop.Header) {
				n.Loop = loop
			}
		}
	}
}

func newLoop(header, latch *Node, preds [][]*Node) *Loop {
	// between walks back from the latch, and reports whether it came to the header.
	between := func(passes func(*Node) bool) (nodes []*Node, reached bool) {
		seen := make([]bool, len(preds))
		for work := []*Node{latch}; len(work) > 0; {
			n := work[len(work)-1]
			if work = work[:len(work)-1]; seen[n.Order] || n.Order < header.Order || !passes(n) {
				continue
			}
			if seen[n.Order], nodes = true, append(nodes, n); n != header {
				work = append(work, preds[n.Order]...)
			}
		}
		return nodes, seen[header.Order]
	}
	nodes, _ := between(func(*Node) bool { return true })
	calls := func(n *Node) bool { return n.End == Call || n.CallsOut }
	_, avoidable := between(func(n *Node) bool { return !calls(n) })
	return &Loop{header, nodes, slices.ContainsFunc(nodes, calls), !avoidable}
}
