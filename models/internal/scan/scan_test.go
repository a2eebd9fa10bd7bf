package scan

import (
	"fmt"
	"strings"
	"testing"
)

func TestWordsAndLines(t *testing.T) {
	for text, want := range map[string]string{
		"":                            "",
		"#! beetle\nDup\u00a0+\r\n x": "dup:2 +:2 x:3 ",
		"a \\ b ( c\nd \\":            "a:1 d:2 ",
		"a ( b\n\\ c)d (e) \\f":       "a:1 d:2 (e):2 \\f:2 ",
		"a\n( b\nc":                   "a:1 open:2",
	} {
		s, got := New(text), ""
		for word := s.Next(); word != ""; word = s.Next() {
			got += fmt.Sprintf("%s:%d ", word, s.Line)
		}
		if s.InComment {
			got += fmt.Sprint("open:", s.Line)
		}
		if got != want {
			t.Errorf("%q gave %q, want %q", text, got, want)
		}
	}
}

func TestNextOnLine(t *testing.T) {
	for _, text := range []string{"( a ) b\nc", "b \\ a\nc", "b ( \n ) c"} {
		s := New(text)
		if got := [...]string{s.NextOnLine(), s.NextOnLine(), s.Next()}; got != [...]string{"b", "", "c"} {
			t.Errorf("%q gave %q", text, got)
		}
	}
}

// Copying or searching the rest of this line for each word would take hours.
func TestAVeryLongLine(t *testing.T) {
	const words = 1 << 20
	s, n := New(strings.Repeat("dup ( x ) ", words)), 0
	for s.NextOnLine() != "" {
		n++
	}
	if n != words || s.Line != 1 {
		t.Errorf("%d words, ending on line %d", n, s.Line)
	}
}
