package gen

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/engine/fusion"
	"github.com/beetlelab/beetle/isa"
)

// A composer runs the members of a superinstruction on symbolic stacks. What is
// left is one check of each stack, the members' own work and checks, and then the
// stores. So nothing has changed when a check fails.
//
// The local called top holds the top of the data stack. It is a copy: memory
// holds it too between superinstructions, where anything may look at it.
type composer struct {
	super         superinstruction
	data, returns *symbolicStack
	work          []string
	stores        []string // to memory by address, put off until every check has passed
	storesAt      []string // their addresses
	names         int      // made so far
	flags         map[string]string
	locals        bool // RP@ has been seen, so an address probably lies in the return stack
}

// A scope maps the names in an instruction's definition to those in the composition.
type scope map[string]string

var (
	identifier  = regexp.MustCompile(`[\w.]+`)
	declaration = regexp.MustCompile(`(?m)^(\w+(?:, \w+)*) := `)
	comparison  = regexp.MustCompile(`^core\.Flag\((.*)\)$`)
)

func (names scope) apply(code string) string {
	return identifier.ReplaceAllStringFunc(code, func(word string) string {
		if name, ok := names[word]; ok {
			return name
		}
		return word
	})
}

// compose writes the code of a sequence, or reports that it cannot be one superinstruction.
func (e *engine) compose(sequence fusion.Sequence) (superinstruction, bool) {
	c := &composer{
		super: superinstruction{Sequence: sequence, engine: e},
		data:  newSymbolicStack("sp"), returns: newSymbolicStack("rp"), flags: make(map[string]string),
	}
	members := sitesOf(e, sequence)
	last := members[len(members)-1]
	c.super.Static, c.super.Computed = last.Static(), last.Computed()
	if len(members) == 1 && standsAlone(last.def) {
		return c.super.plain(last), true
	}
	var names scope
	for i, member := range members {
		if !c.admits(member.def) || member.def.jumpsTo != "" && i < len(members)-1 {
			return c.super, false
		}
		if names = c.start(member); i < len(members)-1 {
			c.finish(names, member.def.stack, member.def.returns)
		}
	}
	c.end(names, last.def)
	// A store to a local would keep failing its check if the return stack were in use too.
	clashes := c.locals && len(c.stores) > 0 && c.returns.low < c.returns.high
	return c.super, c.withinSlack() && !clashes
}

// standsAlone reports whether def does more to the stacks than one picture says.
func standsAlone(def instruction) bool {
	return slices.Contains([]isa.Opcode{isa.QDup, isa.Roll, isa.SPFetch, isa.SPStore, isa.RPStore}, def.op)
}

// admits reports whether def can come next, although nothing has been stored yet.
func (c *composer) admits(def instruction) bool {
	switch {
	case def.op == isa.Pick:
		beneath := slices.ContainsFunc(c.data.pending(), func(i int) bool { return i > c.data.top })
		return !beneath && len(c.returns.pending()) == 0 && len(c.stores) == 0
	case def.access == readsCell || def.access == readsByte:
		return len(c.stores) == 0 && (!c.locals || len(c.returns.pending()) == 0)
	case def.jumpsTo != "" && def.jumpsTo != "operand":
		return len(c.stores) < 2 // more would run out of registers
	}
	return !standsAlone(def)
}

func (c *composer) withinSlack() bool {
	return c.data.low >= min(c.data.top, 0)-fusion.Slack && c.data.high <= max(c.data.top, 0)+core.StackReach/4+fusion.Slack
}

func (c *composer) fresh(stem string) string {
	c.names++
	return fmt.Sprintf("%s_%d", stem, c.names)
}

// start names a member's inputs, and adds its checks and its body.
func (c *composer) start(member site) scope {
	def, names := member.def, scope{"sp": "(" + offset("sp", 4*c.data.top) + ")", "rp": offset("rp", 4*c.returns.top)}
	c.locals = c.locals || def.op == isa.RPFetch
	for stack, text := range map[*symbolicStack]string{c.data: def.stack, c.returns: def.returns} {
		inputs := parsePicture(stack.pointer, text).in
		for i, value := range stack.peek(len(inputs)) {
			names[inputs[i]] = value
		}
	}
	if member.Literal() || member.Here() {
		operand := fmt.Sprintf("operand%d", len(c.super.Operands))
		c.super.Operands = append(c.super.Operands, operand)
		names["operand"], names["here"] = operand, operand
	}
	for _, declared := range declaration.FindAllStringSubmatch(def.body, -1) {
		for name := range strings.SplitSeq(declared[1], ", ") {
			names[name] = c.fresh(name)
		}
	}
	c.work = append(c.work, names.apply(lines(slices.Concat(member.checkAddress(), require(def.needs)))))
	addr, body := names["addr"], names.apply(def.body)
	if def.access == writesCell || def.access == writesByte {
		c.stores, c.storesAt = append(c.stores, body), append(c.storesAt, addr)
		return names
	}
	if def.access != noAccess {
		c.work = append(c.work, require(c.data.avoidsPending(addr), c.returns.avoidsPending(addr))...)
	}
	c.work = append(c.work, body)
	return names
}

// finish gives a member its effect on the stacks.
func (c *composer) finish(names scope, data, returns string) {
	for _, p := range []picture{parsePicture("sp", data), parsePicture("rp", returns)} {
		var values []string
		for _, output := range p.out {
			value, named := names[output]
			if !named {
				value = c.fresh("v")
				c.work = append(c.work, value+" := "+names.apply(output))
				if match := comparison.FindStringSubmatch(names.apply(output)); match != nil {
					c.flags[value+" == 0"] = "!(" + match[1] + ")"
				}
			}
			values = append(values, value)
		}
		if p.pointer == "sp" {
			c.data.replace(len(p.in), values)
		} else {
			c.returns.replace(len(p.in), values)
		}
	}
}

// end adds the last member's outcomes, and puts the whole code together.
func (c *composer) end(names scope, def instruction) {
	other := *c
	other.data, other.returns, other.work = c.data.clone(), c.returns.clone(), nil
	c.finish(names, def.stack, def.returns)
	outcomes := []string{c.outcome(names.apply(def.jumpsTo))}
	if def.when != "" {
		when := names.apply(def.when)
		if direct, ok := c.flags[when]; ok {
			when = direct // a comparison feeds the branch, so no flag is made
		}
		other.finish(names, def.elseStack, def.elseReturns)
		outcomes = []string{"if " + when + " {", outcomes[0], "} else {", lines(other.work), other.outcome(""), "}"}
	}
	data, returns := picture{pointer: "sp"}, picture{pointer: "rp"}
	c.super.setCode(closed(withoutUnused(slices.Concat(
		require(data.hasRoom(-c.data.top), returns.hasRoom(-c.returns.low), returns.hasRoom(-c.returns.high)),
		[]string{c.super.engine.expand("operands", c.super), c.data.original(0) + " := top"},
		c.data.loads(1), c.returns.loads(0), c.work, c.storesAvoidStacks(), outcomes,
	))))
}

// storesAvoidStacks keeps stores by address off the cells that were read too
// early, or will be written too late, to be in order with them.
func (c *composer) storesAvoidStacks() (checks []string) {
	if len(c.super.Sequence) == 1 {
		return nil
	}
	for _, addr := range c.storesAt {
		checks = append(checks, require(
			c.data.avoids(addr, c.data.low, max(c.data.high, 1)), c.returns.avoids(addr, c.returns.low, c.returns.high),
		)...)
	}
	return checks
}

func (c *composer) outcome(target string) string {
	super := c.super
	super.Target = target
	var top string
	if value := c.data.value(c.data.top); c.data.top >= max(c.data.high, 1) {
		top = reloadTop
	} else if value != c.data.original(0) {
		top = "top = " + value
	}
	return closed(slices.Concat(
		[]string{super.engine.expand("guard", super)}, c.stores, c.data.stores(), c.returns.stores(),
		[]string{top, super.engine.expand("next", super)},
	))
}

// withoutUnused drops each definition that nothing after it mentions.
func withoutUnused(statements []string) (kept []string) {
	used := make(map[string]bool)
	for _, line := range slices.Backward(strings.Split(lines(statements), "\n")) {
		line = strings.TrimSpace(line)
		if name, _, defines := strings.Cut(line, " := "); defines && !strings.Contains(name, " ") && !used[name] {
			continue
		}
		for _, word := range identifier.FindAllString(line, -1) {
			name, _, _ := strings.Cut(word, ".")
			used[name] = true
		}
		kept = append(kept, line)
	}
	slices.Reverse(kept)
	return kept
}
