// Cmd writes one of this module's portable engines; see package gen.
package main

import "github.com/beetlelab/beetle/internal/engine/gen"

func main() { gen.Main() }
