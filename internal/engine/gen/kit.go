package gen

import (
	"log"
	"os"
	"regexp"
)

// KitMain writes an engine that imports engines/kit in place of the core.
func KitMain() {
	log.SetFlags(0)
	if len(os.Args) > 1 {
		log.Fatal("gen takes no arguments; see go doc github.com/beetlelab/beetle/engines/kit/gen")
	}
	engine{templates: readTemplates(true), forKit: true}.writeBothModes()
}

// The functions of the core that instructions may call. The kit has each of them.
var coreFunctions = regexp.MustCompile(`\bcore\.(Flag|CellIndex)\(`)

func usingKit(code string) string { return coreFunctions.ReplaceAllString(code, "kit.$1(") }
