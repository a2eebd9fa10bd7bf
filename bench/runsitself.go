package bench

import (
	"regexp"
	"strings"
	"sync"
)

// notCode matches comments and strings, with the space before them.
var notCode = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?m)\s(\\([ \t].*)?$|\.?\(\s[^)]*\)|(s|c|\.|abort|s\\|\.\\)"\s[^"\n]*")`)
})

// runsItself reports whether source defines main with a colon and then calls it
// outside any definition. It reads only the text, so it misses a call made through another word.
func runsItself(source string) bool {
	defined, compiling, previous := false, false, ""
	for word := range strings.FieldsSeq(notCode().ReplaceAllString(" "+strings.ToLower(source), " ")) {
		switch {
		case previous == ":" && word == "main":
			defined = true
		case previous == "'" || previous == "see" || previous == "[defined]" || previous == "[undefined]":
		case word == ":" || word == ":noname":
			compiling = true
		case word == ";":
			compiling = false
		case word == "main" && defined && !compiling:
			return true
		}
		previous = word
	}
	return false
}
