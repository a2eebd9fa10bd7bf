//go:build !linux

package bench

import "errors"

var errNoPinning = errors.New("a processor can be chosen only on Linux")

func allowedCPUs() ([]int, error)             { return nil, errNoPinning }
func confine(int) (release func(), err error) { return nil, errNoPinning }
