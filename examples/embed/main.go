// Embed shows a Go program hosting Beetle: it gives Forth a Go function, calls a
// Forth word from Go, and stops a word that would never end.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/machine"
)

const script = `
: price ( item -- cents )  1 link ;
: total ( -- cents )  0  4 1 do  i price +  loop ;
: spin ( -- )  begin again ;
`

func main() {
	if err := host(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func host(ctx context.Context) error {
	// Config grants output and nothing else, so the script cannot open files.
	system, err := forth.New(machine.Config{Output: os.Stdout}, engines.Default().New)
	if err != nil {
		return err
	}
	defer system.Close()

	system.Machine().SetLink(1, func(_ context.Context, m *machine.Machine) error {
		item, err := m.Pop()
		if err != nil {
			return err
		}
		return m.Push(item * 250)
	})
	if err := system.Evaluate(ctx, "script", script+"total"); err != nil {
		return err
	}
	total, err := system.Pop()
	if err != nil {
		return err
	}
	fmt.Println("total:", total)

	brief, cancel := context.WithTimeout(ctx, 10*time.Millisecond)
	defer cancel()
	err = system.Evaluate(brief, "script", "spin")
	fmt.Println("spin timed out:", errors.Is(err, context.DeadlineExceeded))

	return system.Evaluate(ctx, "script", `.( still usable) cr`)
}
