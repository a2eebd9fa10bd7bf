package forth_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/machine"
)

func Example() {
	system, err := forth.New(machine.Config{Output: os.Stdout}, engines.Default().New)
	if err != nil {
		log.Fatal(err)
	}
	defer system.Close()

	const source = ": square dup * ;\n12 square 0 .r cr\n12 cube"
	fmt.Println(system.Evaluate(context.Background(), "shapes.fs", source))
	// Output:
	// 144
	// shapes.fs:3: cube: undefined word
}
