package controlflow

// execute is EXECUTE and EXEC, of Figure 11. Given a definition's channel it is
// also IMMEDIATE and IMM, of Figure 9, so an immediate word may loop and call.
func (n *network) execute(first Instruction, nch chan Instruction) {
	outermost := &Word{Code: []Instruction{first}}
	for here := (continuation{outermost, 0}); here != (continuation{outermost, 1}); {
		in := Instruction{kind: ret} // the end of a definition
		if here.at < len(here.word.Code) {
			in = here.word.Code[here.at]
		}
		if n.result.steps++; n.result.steps > n.options.MaxSteps {
			n.fail("still running after %d steps", n.options.MaxSteps)
		}
		switch here.at++; in.kind {
		case call, postponed:
			send(n, n.call, here)
			here = continuation{n.find(in.name, in.scope), 0}
		case ret:
			here = receive(n, n.ret)
		case mark:
		case jump:
			here.at = here.word.labels[in.label]
		case ifZero:
			if receiveOr(n, n.pop, n.dataVerdict) == 0 {
				here.at = here.word.labels[in.label]
			}
		case control:
			n.controlWord(in.name, nch)
		default:
			if n.stackExec(in); nch != nil {
				n.trace("IMMEDIATE", in.String(), "", true)
			}
		}
	}
}

// controlWord is the six cases of IMM.
func (n *network) controlWord(name string, nch chan Instruction) {
	if nch == nil {
		n.fail("it runs %s, which belongs inside a definition", name)
	}
	word, channel := controlWords[name], n.resolve
	if word.supplies {
		channel = n.supplies
	}
	send(n, channel, demand{word.item, n.current})
	in := Instruction{kind: word.compiles, label: receiveOr(n, n.label, n.cfsVerdict)}
	send(n, nch, in)
	n.trace("IMMEDIATE", name, in.String(), false)
}

// stackExec is STACKEXEC, of Figure 10.
func (n *network) stackExec(in Instruction) {
	switch in.kind {
	case number:
		send(n, n.push, in.number)
	case dataCommand:
		send(n, n.change, in.name)
		n.check(receive(n, n.dataVerdict))
	default:
		channel := n.roll
		if in.name == "cs-pick" {
			channel = n.pick
		}
		send(n, channel, receiveOr(n, n.pop, n.dataVerdict))
		n.check(receive(n, n.cfsVerdict))
	}
}
