package ownengine_test

import (
	"testing"

	"github.com/beetlelab/beetle/engines/enginetest"
	"github.com/beetlelab/beetle/examples/ownengine"
)

func TestSuite(t *testing.T) { enginetest.Run(t, ownengine.New) }
