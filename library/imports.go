package library

import (
	"context"
	"errors"

	"github.com/tetratelabs/wazero/api"

	"github.com/beetlelab/beetle/machine"
)

const (
	maxPushed                       = 1 << 16
	stackOverflow machine.Exception = -3
)

// provideBeetle makes the module "beetle", which routines import.
func (l *Library) provideBeetle(ctx context.Context) error {
	builder := l.runtime.NewHostModuleBuilder("beetle")
	i32s := []api.ValueType{api.ValueTypeI32, api.ValueTypeI32, api.ValueTypeI32}
	provide := func(name string, params, results int, f func(c *call, caller api.Module, stack []uint64)) {
		function := api.GoModuleFunc(func(_ context.Context, caller api.Module, stack []uint64) {
			l.call.charge(1)
			f(l.call, caller, stack)
		})
		builder.NewFunctionBuilder().WithGoModuleFunction(function, i32s[:params], i32s[:results]).Export(name)
	}
	m := l.machine
	provide("pop", 0, 1, func(c *call, _ api.Module, stack []uint64) { stack[0] = uint64(c.pop(m)) })
	provide("push", 1, 0, func(c *call, _ api.Module, stack []uint64) {
		if len(c.pushed) == maxPushed {
			c.fail(stackOverflow)
		}
		c.pushed = append(c.pushed, uint32(stack[0]))
	})
	provide("load", 1, 1, func(c *call, _ api.Module, stack []uint64) {
		x, err := m.Load(uint32(stack[0]))
		c.fail(err)
		stack[0] = uint64(x)
	})
	provide("store", 2, 0, func(c *call, _ api.Module, stack []uint64) { c.fail(m.Store(uint32(stack[0]), uint32(stack[1]))) })
	provide("read", 3, 0, func(c *call, caller api.Module, stack []uint64) {
		c.fail(m.Read(uint32(stack[0]), c.buffer(caller, stack[1], stack[2])))
	})
	provide("write", 3, 0, func(c *call, caller api.Module, stack []uint64) {
		c.fail(m.Write(uint32(stack[0]), c.buffer(caller, stack[1], stack[2])))
	})
	_, err := builder.Instantiate(ctx)
	return err
}

func (c *call) pop(m *machine.Machine) uint32 {
	if n := len(c.pushed) - 1; n >= 0 {
		x := c.pushed[n]
		c.pushed = c.pushed[:n]
		return x
	}
	x, err := m.Load(c.sp)
	c.fail(err)
	c.sp += 4
	return x
}

// buffer returns part of the routine's own memory, and charges for copying it.
func (c *call) buffer(caller api.Module, pointer, length uint64) []byte {
	if len(c.module.compiled.ExportedMemories()) == 0 {
		panic(errors.New("read and write need the module to export its memory"))
	}
	bytes, ok := caller.Memory().Read(uint32(pointer), uint32(length))
	if !ok {
		panic(errors.New("a buffer lies outside the module's memory"))
	}
	c.charge(uint32(len(bytes)))
	return bytes
}
