package console

import (
	"context"
	"io"
	"time"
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
		c.startReading()
	}
	select {
	case c.arrival = <-c.reading:
		c.reading = nil
		return nil
	case <-c.ctx.Done():
		return c.ctx.Err()
	}
}

func (c *cancellable) startReading() {
	done := make(chan arrival, 1)
	c.reading = done
	go func() {
		buffer := make([]byte, 32<<10)
		n, err := c.reader.Read(buffer)
		done <- arrival{buffer[:n], err}
	}()
}

// poll reports whether Read would return at once. If it has to start a read, it waits for up to grace.
func (c *cancellable) poll(grace time.Duration) (bool, error) {
	if len(c.unread) > 0 || c.err != nil {
		return true, nil
	}
	if c.reading == nil {
		c.startReading()
	} else if len(c.reading) == 0 {
		return false, c.beforeWaiting()
	}
	select {
	case c.arrival = <-c.reading:
		c.reading = nil
		return true, nil
	case <-time.After(grace):
		return false, c.beforeWaiting()
	}
}
