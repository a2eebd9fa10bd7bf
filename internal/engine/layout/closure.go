package layout

import (
	"fmt"
	"strings"
)

// Closures is what the closure engines' threads hold.
const Closures = "closures, which have captured their operands and their successors"

// ByClosure completes the slot that is closure number n. The source has its maker.
func (s *Slot) ByClosure(n uint32, closure any, bytes int, source Source) {
	s.Where, s.Bytes, s.Code = fmt.Sprintf("closure %d", n), bytes, FuncName(closure)
	maker, _, _ := strings.Cut(s.Code, ".")
	s.Contents, s.Body = []string{maker}, source.Func(maker)
	s.Loads = []string{"successor or target = " + s.Where, "its code = " + s.Code}
}
