package standalone

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/beetlelab/beetle/cmd/beetle/internal/rebuild"
	"github.com/beetlelab/beetle/cmd/beetle/internal/standalone/saved"
	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/machine"
)

// FindSource is [rebuild.Find], but refuses a source that could not run what this
// beetle saves: that is only the changes to its own Forth, in its own format.
func FindSource(ctx context.Context, dir string) (rebuild.Source, error) {
	source, err := rebuild.Find(dir)
	if err != nil {
		return "", err
	}
	// A file that is missing differs too.
	image, _ := os.ReadFile(filepath.Join(string(source), "forth/forth.obj"))
	encoding, _ := os.ReadFile(filepath.Join(string(source), "cmd/beetle/internal/standalone/saved/encoding.go"))
	if !bytes.Contains(encoding, []byte(strconv.Quote(saved.Format))) || !isOurForth(ctx, image) {
		return "", cmp.Or(ctx.Err(), fmt.Errorf("the source in %s is of another version than this beetle: install beetle from it, or name another with --source", source))
	}
	return source, nil
}

func isOurForth(ctx context.Context, image []byte) bool {
	const setupCycles = 10_000_000 // far more than it takes
	config := machine.Config{Memory: forthmap.LeastMemory}
	ours, err := forth.New(config, engines.Reference().New)
	if err != nil {
		return false
	}
	defer ours.Close()
	theirs, err := machine.New(config)
	if err != nil || theirs.LoadObject(bytes.NewReader(image), machine.Origin) != nil || theirs.Start(forthmap.XTHostSetup) != nil {
		return false
	}
	_, err = theirs.Run(ctx, setupCycles)
	return err == nil && slices.Equal(theirs.Cells(), ours.Machine().Cells())
}
