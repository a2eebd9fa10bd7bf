package bench

import (
	"context"
	"errors"
)

// A Peer is another Forth system, run as a command.
type Peer struct {
	Name    string
	Command []string
}

var errPeerLeftOut = errors.New("the peer was left out")

func (c *comparison) addPeers(context.Context, []benchmark) error { return nil }
