// Package scan splits the models' Forth source into words.
package scan

import (
	"strings"
	"unicode"
)

// A Scanner reads one source, in time that is linear in its length.
type Scanner struct {
	// Line is the line of the latest word, or else of the open comment. The first is 1.
	Line int
	// InComment reports that the source has ended inside a ( comment.
	InComment bool

	rest string
}

// New returns a scanner of text, which may start with a #! line.
func New(text string) *Scanner {
	s := &Scanner{Line: 1, rest: text}
	if strings.HasPrefix(text, "#!") {
		s.skipLine()
	}
	return s
}

// Next returns the next word that is not in a comment, in lower case, or "" at the end.
func (s *Scanner) Next() string { return s.next(true) }

// NextOnLine is like Next, but returns "" at the end of the line.
func (s *Scanner) NextOnLine() string { return s.next(false) }

func (s *Scanner) next(crossLines bool) string {
	for {
		start := strings.IndexFunc(s.rest, func(r rune) bool { return !unicode.IsSpace(r) })
		if start < 0 || !s.skip(start, crossLines) {
			return ""
		}
		end := strings.IndexFunc(s.rest, unicode.IsSpace)
		if end < 0 {
			end = len(s.rest)
		}
		switch word := s.rest[:end]; word {
		case `\`:
			s.skipLine()
		case "(":
			closing := strings.IndexByte(s.rest, ')')
			if closing < 0 {
				s.rest, s.InComment = "", true
			}
			if s.InComment || !s.skip(closing+1, crossLines) {
				return ""
			}
		default:
			s.rest = s.rest[end:]
			return strings.ToLower(word)
		}
	}
}

// skip passes n bytes, unless that would cross a line and may not.
func (s *Scanner) skip(n int, crossLines bool) bool {
	lines := strings.Count(s.rest[:n], "\n")
	if lines > 0 && !crossLines {
		return false
	}
	s.Line, s.rest = s.Line+lines, s.rest[n:]
	return true
}

// skipLine stops before the newline.
func (s *Scanner) skipLine() {
	line, _, _ := strings.Cut(s.rest, "\n")
	s.rest = s.rest[len(line):]
}
