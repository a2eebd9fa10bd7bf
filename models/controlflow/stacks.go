package controlflow

import (
	"errors"
	"fmt"
	"slices"
)

// A stackEffect turns the top items, of which the last is the top, into others.
type stackEffect struct {
	takes int
	gives func(x []int32) []int32
}

func binary(f func(a, b int32) int32) stackEffect {
	return stackEffect{2, func(x []int32) []int32 { return []int32{f(x[0], x[1])} }}
}

func comparison(holds func(a, b int32) bool) stackEffect {
	return binary(func(a, b int32) int32 {
		if holds(a, b) {
			return -1
		}
		return 0
	})
}

var dataCommands = map[string]stackEffect{
	"drop": {1, func([]int32) []int32 { return nil }},
	"dup":  {1, func(x []int32) []int32 { return []int32{x[0], x[0]} }},
	"swap": {2, func(x []int32) []int32 { return []int32{x[1], x[0]} }},
	"tuck": {2, func(x []int32) []int32 { return []int32{x[1], x[0], x[1]} }},
	"+":    binary(func(a, b int32) int32 { return a + b }),
	"-":    binary(func(a, b int32) int32 { return a - b }),
	"*":    binary(func(a, b int32) int32 { return a * b }),
	"/": binary(func(a, b int32) int32 {
		if a%b != 0 && a^b < 0 {
			return a/b - 1 // floored, as on Beetle
		}
		return a / b
	}),
	"=": comparison(func(a, b int32) bool { return a == b }),
	"<": comparison(func(a, b int32) bool { return a < b }),
	">": comparison(func(a, b int32) bool { return a > b }),
}

var errUnderflow = errors.New("the data stack is too shallow")

// dataStack is DATA, of Figure 10. A nil channel is a choice that is not on offer.
func (n *network) dataStack() {
	var stack []int32
	for {
		pop, empty, top := n.pop, n.dataVerdict, int32(0)
		if len(stack) > 0 {
			top, empty = stack[len(stack)-1], nil
		} else {
			pop = nil
		}
		select {
		case x := <-n.push:
			stack = append(stack, x)
		case pop <- top:
			stack = stack[:len(stack)-1]
		case empty <- errUnderflow:
		case name := <-n.change:
			var err error
			stack, err = change(stack, name)
			send(n, n.dataVerdict, err)
		case <-n.showData:
			send(n, n.showData, slices.Clone(stack))
		case <-n.ctx.Done():
			return
		}
	}
}

func change(stack []int32, name string) ([]int32, error) {
	effect := dataCommands[name]
	rest := len(stack) - effect.takes
	switch {
	case rest < 0:
		return stack, fmt.Errorf("%w for %s", errUnderflow, name)
	case name == "/" && stack[rest+1] == 0:
		return stack, errors.New("division by zero")
	}
	return append(stack[:rest], effect.gives(stack[rest:])...), nil
}

type itemType string

const (
	orig itemType = "orig"
	dest itemType = "dest"
)

// A demand is the type of an item, and the word of source that wants it.
type demand struct {
	itemType
	by token
}

// An item is on the control-flow stack.
type item struct {
	label int
	demand
}

func (i item) String() string { return fmt.Sprintf("[L_%d,%s]", i.label, i.itemType) }

// controlFlowStack is CFS, of Figure 8.
func (n *network) controlFlowStack() {
	var stack []item
	for {
		top := len(stack) - 1
		select {
		case d := <-n.supplies:
			stack = append(stack, item{receive(n, n.newLabel), d})
			send(n, n.label, stack[top+1].label)
		case d := <-n.resolve:
			switch {
			case top < 0:
				send(n, n.cfsVerdict, fmt.Errorf("there is no %s to resolve: the control-flow stack is empty", d.itemType))
			case stack[top].itemType != d.itemType:
				send(n, n.cfsVerdict, fmt.Errorf("wants %s, but the top of the control-flow stack is the %s of %v", d.itemType, stack[top].itemType, stack[top].by))
			default:
				send(n, n.label, stack[top].label)
				stack = stack[:top]
			}
		case k := <-n.pick:
			picked, err := itemAt(stack, k)
			if err == nil && picked.itemType == orig {
				err = fmt.Errorf("cs-pick would copy the orig of %v, which can be resolved only once", picked.by)
			} else if err == nil {
				stack = append(stack, picked)
			}
			send(n, n.cfsVerdict, err)
		case k := <-n.roll:
			rolled, err := itemAt(stack, k)
			if err == nil {
				stack = append(slices.Delete(stack, top-int(k), top-int(k)+1), rolled)
			}
			send(n, n.cfsVerdict, err)
		case <-n.showCFS:
			send(n, n.showCFS, slices.Clone(stack))
		case <-n.ctx.Done():
			return
		}
	}
}

func itemAt(stack []item, k int32) (item, error) {
	if k < 0 || int(k) >= len(stack) {
		return item{}, fmt.Errorf("there is no item %d on a control-flow stack of %d", k, len(stack))
	}
	return stack[len(stack)-1-int(k)], nil
}

// genLabel is the other process of Figure 8.
func (n *network) genLabel() {
	for label := 1; ; label++ {
		send(n, n.newLabel, label)
	}
}

// A continuation is a position in some code.
type continuation struct {
	word *Word
	at   int
}

// returnStack is RETURN, of Figure 11.
func (n *network) returnStack() {
	var stack []continuation
	for {
		var ret chan continuation
		var top continuation
		if len(stack) > 0 {
			ret, top = n.ret, stack[len(stack)-1]
		}
		select {
		case c := <-n.call:
			stack = append(stack, c)
		case ret <- top:
			stack = stack[:len(stack)-1]
		case <-n.ctx.Done():
			return
		}
	}
}

// contents asks a stack what it holds.
func contents[T any](n *network, show chan []T) []T {
	send(n, show, nil)
	return receive(n, show)
}
