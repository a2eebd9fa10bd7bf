package console

import "io"

// ReadByte is Read for one byte, and quicker.
func (c *Console) ReadByte() (byte, error) {
	if c.terminal == nil {
		return c.input.ReadByte()
	}
	var one [1]byte
	_, err := io.ReadFull(c, one[:])
	return one[0], err
}
