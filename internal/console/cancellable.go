package console

import (
	"context"
	"io"
)

// A cancellable reader stops waiting when its context ends. The read goes on, and
// what it gets is not lost: it goes to the next caller.
type cancellable struct {
	reader        io.Reader
	ctx           context.Context
	beforeWaiting func() error

	reading chan arrival // nil unless a read is in progress
	arrival
}

type arrival struct {
	unread []byte
	err    error
}

func (c *cancellable) Read(p []byte) (int, error) {
	if len(c.unread) == 0 && c.err == nil {
		if err := c.wait(); err != nil {
			return 0, err
		}
	}
	n := copy(p, c.unread)
	if c.unread = c.unread[n:]; n > 0 {
		return n, nil
	}
	err := c.err
	c.err = nil // a terminal goes on after an end of file
	return 0, err
}

func (c *cancellable) wait() error {
	if err := c.beforeWaiting(); err != nil {
		return err
	}
	if c.reading == nil {
		done := make(chan arrival, 1)
		c.reading = done
		go func() {
			buffer := make([]byte, 32<<10)
			n, err := c.reader.Read(buffer)
			done <- arrival{buffer[:n], err}
		}()
	}
	select {
	case c.arrival = <-c.reading:
		c.reading = nil
		return nil
	case <-c.ctx.Done():
		return c.ctx.Err()
	}
}
