package turns

import (
	"context"
	"fmt"
	"io"
	"strings"
)

// Version names the protocol between a coordinator and its workers, which may be
// built from another revision. It rises when either could misread the other.
// [VersionIn] reads this line in other revisions, so keep its form and its file.
const Version = 1

// VersionFile is where a clone declares [Version].
const VersionFile = "internal/turns/protocol.go"

// VersionIn returns the Version that the text of a [VersionFile] declares, or 0.
func VersionIn(source []byte) (version int) {
	_, rest, _ := strings.Cut(string(source), "\nconst Version = ")
	_, _ = fmt.Sscan(rest, &version) // it stays 0
	return version
}

// A worker ends its turn with this line among its results. It then waits for one
// byte on its input, or stops if the input ends.
const (
	requestMark = "beetle-turn "
	request     = requestMark + "%d %q %g\n"
)

// Join returns a context in which [Take] asks the coordinator at the other end
// of the two pipes. The context ends when the input does.
func Join(ctx context.Context, input io.Reader, output io.Writer) context.Context {
	ctx, cancel := context.WithCancel(ctx)
	granted := make(chan struct{}, 1)
	go func() {
		defer cancel()
		for grant := make([]byte, 1); ; {
			if _, err := io.ReadFull(input, grant); err != nil {
				return
			}
			granted <- struct{}{}
		}
	}()
	return With(ctx, func(ctx context.Context, at Place) error {
		if _, err := fmt.Fprintf(output, request, at.Round, at.Benchmark, at.Progress); err != nil {
			return err
		}
		select {
		case <-granted:
		case <-ctx.Done():
		}
		return ctx.Err()
	})
}

// ParseRequest reports whether a line of a worker's output ends its turn, and where.
func ParseRequest(line string) (at Place, ok bool) {
	if !strings.HasPrefix(line, requestMark) {
		return Place{}, false
	}
	_, err := fmt.Sscanf(line, request, &at.Round, &at.Benchmark, &at.Progress)
	return at, err == nil
}
