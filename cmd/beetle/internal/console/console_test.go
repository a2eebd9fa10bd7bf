package console

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
)

// A signallingWriter reports each write.
type signallingWriter chan string

func (w signallingWriter) Write(p []byte) (int, error) {
	w <- string(p)
	return len(p), nil
}

func TestCancelledWaitLosesNoInput(t *testing.T) {
	input, typist := io.Pipe()
	shown := make(signallingWriter)
	c := New(input, shown)
	ctx, cancel := context.WithCancel(t.Context())
	c.Until(ctx)
	go func() {
		if prompt := <-shown; prompt != "name? " {
			t.Errorf("before waiting it showed %q", prompt)
		}
		cancel()
	}()
	if _, err := io.WriteString(c, "name? "); err != nil {
		t.Fatal(err)
	}
	if _, err := c.ReadLine(""); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want a cancellation", err)
	}
	// The abandoned read takes this.
	if _, err := io.WriteString(typist, "late\n"); err != nil {
		t.Fatal(err)
	}
	c.Until(t.Context())
	if line, err := c.ReadLine(""); line != "late" || err != nil {
		t.Errorf("got %q, %v", line, err)
	}
}

func TestLongLineIsRefused(t *testing.T) {
	c := New(strings.NewReader(strings.Repeat("x", maxLine-1)+"\n"+strings.Repeat("x", maxLine)+"\n"), io.Discard)
	if line, err := c.ReadLine(""); len(line) != maxLine-1 || err != nil {
		t.Errorf("the longest line gave %d bytes, %v", len(line), err)
	}
	if _, err := c.ReadLine(""); !errors.Is(err, errLineTooLong) {
		t.Errorf("got %v", err)
	}
}
