package nativecompile

import (
	"github.com/beetlelab/beetle/internal/native/execmem"
	"github.com/beetlelab/beetle/nativecompile/internal/compiler"
)

// offerOutput lets compiled code buffer what it EMITs until it next returns to Go,
// if the machine's output is buffered in any case.
func (c *codeStore) offerOutput() {
	c.host.Context[compiler.SlotOutputRoom] = 0
	if c.streams.MayDelay() {
		c.host.Context[compiler.SlotOutputRoom] = compiler.OutputSize
	}
}

// passOutput writes what compiled code has buffered.
func (c *codeStore) passOutput() error {
	kept := &c.host.Context[compiler.SlotOutputLength]
	text := execmem.Data[byte](c.host.Region)[8*compiler.SlotOutput:][:*kept]
	*kept = 0
	_, err := c.streams.Print(text)
	return err
}
