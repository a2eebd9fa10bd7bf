// Gen writes the loops of an engine for package
// [github.com/beetlelab/beetle/engines/kit]. It takes no arguments:
//
//	//go:generate go run github.com/beetlelab/beetle/engines/kit/gen
//
// It reads dispatch.tmpl in the current folder, a [text/template] for a whole Go
// file that imports kit, and expands it twice, into checked_gen.go and
// unchecked_gen.go. The template can use:
//
//	.Mode    Checked or Unchecked, to keep the names in the two files apart
//	.Sites   the instructions that have a fast form, each of which has:
//	  .Op    its opcode, which prints as its name
//	  .Code  its opcode as a Go number
//	  .Body  its Go statements
//
// The loop must decline any other opcode, except that it may run 0xFF as NEXT.
//
// A body uses these variables, which the template must declare:
//
//	s       *kit.State
//	mem     kit.Memory, which is s.Mem
//	sp, rp  uint, the stack pointers
//	ep      uint
//	a       int32, with the opcode in its low byte
//	fuel    int, which a body tests and never changes
//
// A body ends in one of two templates, which dispatch.tmpl must define. Neither
// may fall through, and in both, dot is the instruction.
//
//	dispatch  The instruction is done. Take one from fuel, and go on to the
//	          opcode that is now in the low byte of a. This is your NEXT.
//	decline   Nothing was changed. Return from the loop.
package main

import "github.com/beetlelab/beetle/internal/engine/gen"

func main() { gen.KitMain() }
