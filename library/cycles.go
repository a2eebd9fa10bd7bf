package library

import (
	"context"
	"strings"

	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"

	"github.com/beetlelab/beetle/machine"
)

// What a call of the system interface is charged, besides one for each byte.
const systemCallCycles = 1000

// charge counts work, and gives the machine a turn when there has been enough.
func (c *call) charge(cycles uint32) {
	if c.owed += cycles; c.owed < quantum {
		return
	}
	c.reports <- machine.Busy(c.owed)
	if c.owed = 0; !<-c.turns {
		c.fail(errAbandoned)
	}
}

// chargingFuel has the function that the meter added report the fuel spent.
func (l *Library) chargingFuel(ctx context.Context, refuel uint32) context.Context {
	return listening(ctx, func(f api.FunctionDefinition) bool { return f.Index() == refuel },
		func(_ api.Module, _ api.FunctionDefinition, params []uint64) {
			l.call.charge(uint32(quantum - api.DecodeI32(params[0])))
		})
}

// chargingSystemCalls has each call paid for before it does its work.
func (l *Library) chargingSystemCalls(ctx context.Context) context.Context {
	return listening(ctx, func(api.FunctionDefinition) bool { return true },
		func(caller api.Module, f api.FunctionDefinition, params []uint64) {
			cycles := uint32(systemCallCycles)
			for i, name := range f.ParamNames() {
				if bytes := bytesCountedBy(name) * uint64(api.DecodeU32(params[i])); bytes > 0 {
					// No call gets further than the end of memory.
					cycles += uint32(min(bytes, uint64(caller.Memory().Size())))
				}
			}
			l.call.charge(cycles)
		})
}

// bytesCountedBy returns the size of the things that a WASI parameter counts, or 0.
// What is written is discarded unseen, so only the list of buffers is work.
func bytesCountedBy(parameter string) uint64 {
	switch {
	case parameter == "nsubscriptions":
		return 48 + 32 // a subscription and its event
	case parameter == "iovs_len", strings.HasSuffix(parameter, "_data_len"):
		return 8
	case strings.HasSuffix(parameter, "_len") && !strings.HasPrefix(parameter, "result."):
		return 1
	}
	return 0
}

// listening makes the chosen functions, compiled with the result, call before.
func listening(ctx context.Context, chosen func(api.FunctionDefinition) bool, before func(api.Module, api.FunctionDefinition, []uint64)) context.Context {
	listener := experimental.FunctionListenerFunc(
		func(_ context.Context, caller api.Module, f api.FunctionDefinition, params []uint64, _ experimental.StackIterator) {
			before(caller, f, params)
		})
	return experimental.WithFunctionListenerFactory(ctx, experimental.FunctionListenerFactoryFunc(
		func(f api.FunctionDefinition) experimental.FunctionListener {
			if !chosen(f) {
				return nil
			}
			return listener
		}))
}
