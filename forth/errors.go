package forth

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/machine"
)

// An Error is an exception that no CATCH caught.
type Error struct {
	File  string // the source being read; empty if there was none
	Line  int    // from 1
	Word  string // the word being interpreted, or the name at fault; may be empty
	Code  int32  // what was thrown
	Cause string // what the code means, or the text of ABORT"
}

// Error returns "file:line: word: cause" on one line, less any empty part.
func (e *Error) Error() string {
	text := e.Cause
	if e.Word != "" {
		text = e.Word + ": " + text
	}
	if e.File != "" {
		text = fmt.Sprintf("%s:%d: %s", e.File, e.Line, text)
	}
	// A binary file given as source must not send control codes to a terminal.
	if strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) || r == unicode.ReplacementChar }) {
		quoted := strconv.Quote(text)
		return quoted[1 : len(quoted)-1]
	}
	return text
}

// An Exit reports that the program ended with BYE, whose reason is 0, or with
// HALT, or that the machine stopped because it could not raise an exception.
type Exit struct {
	Reason int32

	place, hint string // if the machine stopped
}

func (e *Exit) Error() string {
	switch reason := machine.Exception(e.Reason); reason {
	case machine.InvalidStack, machine.InvalidHandler:
		return e.place + "the machine stopped: " + reason.Error() + e.hint
	default:
		return fmt.Sprintf("the program halted with reason %d", e.Reason)
	}
}

// exit reports a halt. If the machine stopped, it adds where the source had got to.
func (s *System) exit(reason int32) error {
	exit := &Exit{Reason: reason}
	if code := machine.Exception(reason); code != machine.InvalidStack && code != machine.InvalidHandler {
		return exit
	}
	place := &Error{File: s.text(forthmap.AddrFileName), Line: int(s.cell(forthmap.AddrLine)), Word: s.text(forthmap.AddrWord), Cause: " "}
	exit.place = strings.TrimSuffix(place.Error(), place.Cause)
	if s.cell(machine.ThrowCell) != forthmap.RaiseEntry {
		exit.hint = "; the likely cause is a store to address 0, which holds the handler's address"
	}
	return exit
}

const codeCannotOpen = -38

// uncaught reads the image's record of the last exception.
func (s *System) uncaught(code int32) *Error {
	e := &Error{
		File:  s.text(forthmap.AddrErrorFile),
		Line:  int(s.cell(forthmap.AddrErrorLine)),
		Word:  s.text(forthmap.AddrErrorWord),
		Code:  code,
		Cause: s.text(forthmap.AddrErrorCause),
	}
	if code == codeCannotOpen && s.files.failure != nil {
		e.Cause += ": " + s.files.failure.Error()
	}
	return e
}

// text returns the string whose length and address are in the two cells at addr.
func (s *System) text(addr uint32) string {
	text := make([]byte, min(s.cell(addr), forthmap.NameRoom))
	if s.machine.Read(s.cell(addr+4), text) != nil {
		return "" // the program has overwritten the record
	}
	return string(text)
}
