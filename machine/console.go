package machine

import (
	"errors"
	"fmt"
	"io"
)

// ErrInputEnded stops a program that has been told 1,000 times in a row that
// its input has ended. Some Forth systems would otherwise read for ever.
var ErrInputEnded = errors.New("the program keeps reading after the end of its input")

const maxReadsPastEnd = 1000

type console struct {
	input        io.Reader
	output       io.Writer
	readsPastEnd int
	buffer       [1]byte
}

func (c *console) key() (uint32, error) {
	if c.input != nil {
		var err error
		if reader, ok := c.input.(io.ByteReader); ok {
			c.buffer[0], err = reader.ReadByte()
		} else {
			_, err = io.ReadFull(c.input, c.buffer[:])
		}
		if err == nil {
			c.readsPastEnd = 0
			return uint32(c.buffer[0]), nil
		}
		if !errors.Is(err, io.EOF) {
			return 0, fmt.Errorf("reading input: %w", err)
		}
	}
	if c.readsPastEnd == maxReadsPastEnd {
		return 0, ErrInputEnded
	}
	c.readsPastEnd++
	return ^uint32(0), nil
}
