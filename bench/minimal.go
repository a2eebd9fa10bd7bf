package bench

import (
	"context"
	"fmt"
	"sync"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/machine"
	"github.com/beetlelab/beetle/models/minimal"
)

const (
	minimalName   = "minimal"
	minimalResult = 425085984 // as our Forth and the minimal machine both give
)

var minimalCells = sync.OnceValue(func() []uint32 {
	p, err := minimal.Compile(minimal.Source{Name: "program.fs", Text: minimal.Sample})
	if err != nil {
		panic(err) // the source is embedded, and tested
	}
	cells, err := p.Beetle()
	if err != nil {
		panic(err)
	}
	return cells
})

// minimalWorkload is the minimal machine's program, in just those instructions
// of Beetle that the minimal machine has.
func minimalWorkload() *program {
	return &program{
		name:    minimalName,
		version: hash(fmt.Append(nil, minimalCells())),
		result:  []int32{minimalResult},
		load: func(ctx context.Context, cfg machine.Config, factory engines.Factory) (image, error) {
			loaded, err := bareLoader(minimalCells())(ctx, cfg, factory)
			return haltingImage{loaded}, err
		},
	}
}

// A haltingImage gives its result as its reason code.
type haltingImage struct{ image }

func (h haltingImage) run(ctx context.Context, got *outcome) error {
	err := h.image.run(ctx, got)
	got.stack = append(got.stack, got.reason)
	return err
}
