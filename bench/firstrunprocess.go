package bench

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strconv"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/worker"
)

// A firstRunRequest is the first line that a process gets. The program's input follows.
type firstRunRequest struct {
	Engine   string
	Workload string       // a built-in one, or else
	User     *userProgram // the user's
	CPU      int          // to run on, or anyCPU
}

type firstRunReply struct {
	Stack         []int32
	Reason        int32
	OutputSize    int64
	OutputCRC     uint32
	Cycles        uint64
	Elapsed, Host time.Duration
	Failure       string
}

// ServeFirstRun is the work of a process that [Options.FirstRunCommand] starts.
// It reads a request from the process's input, runs the program once, and
// writes what happened to the process's output.
func ServeFirstRun(ctx context.Context, input io.Reader, output io.Writer) error {
	data, err := io.ReadAll(input)
	if err != nil {
		return err
	}
	line, programInput, _ := bytes.Cut(data, []byte("\n"))
	request := firstRunRequest{CPU: anyCPU}
	if err := json.Unmarshal(line, &request); err != nil {
		return fmt.Errorf("reading the request for a first run: %w", err)
	}
	if request.CPU != anyCPU {
		// Only this thread is pinned: a real run has the other cores for its garbage collector.
		release, err := confine(request.CPU)
		if err != nil {
			return fmt.Errorf("moving a first run to CPU %d: %w", request.CPU, err)
		}
		defer release()
	}
	kind, err := engines.Lookup(request.Engine)
	if err != nil {
		return err
	}
	var p *program
	switch i := slices.IndexFunc(workloads, func(w workload) bool { return w.name == request.Workload }); {
	case request.User != nil:
		request.User.input = programInput
		p = request.User.program("", "")
	case i >= 0:
		p = workloads[i].program(workloads[i].source())
	default:
		return fmt.Errorf("%w %q", ErrUnknownWorkload, request.Workload)
	}
	run, err := runAlone(ctx, p, kind)
	got := run.got
	reply := firstRunReply{got.stack, got.reason, got.output.size, got.output.crc, got.cycles, run.elapsed, run.host, ""}
	if err != nil {
		reply.Failure = err.Error()
	}
	return json.NewEncoder(output).Encode(reply)
}

// runInProcess times a process that serves one first run.
func runInProcess(ctx context.Context, command []string, p *program, engine string) (soleRun, error) {
	request, err := json.Marshal(firstRunRequest{engine, p.name, p.user, pinnedCPU()})
	if err != nil {
		return soleRun{}, err
	}
	if request = append(request, '\n'); p.user != nil {
		request = append(request, p.user.input...)
	}
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = bytes.NewReader(request), &stdout, &stderr, time.Second
	timed := make(chan time.Duration)
	go func() { // on another thread, or the process would inherit the pinning of this one
		start := now()
		err = cmd.Run()
		timed <- now() - start
	}()
	whole := <-timed
	var reply firstRunReply
	if err == nil {
		err = json.Unmarshal(stdout.Bytes(), &reply)
	}
	switch {
	case err != nil:
		return soleRun{}, worker.Blame(ctx, fmt.Errorf("the process for a first run failed: %w%s", err, excerpt(stderr.Bytes())))
	case reply.Failure != "":
		return soleRun{}, worker.Blame(ctx, errors.New(reply.Failure))
	}
	got := outcome{reply.Stack, reply.Reason, digest{reply.OutputSize, reply.OutputCRC}, reply.Cycles}
	return soleRun{got, reply.Elapsed, reply.Host, whole - reply.Elapsed}, nil
}

// verbatim is text that passes through JSON unchanged, even if it is not UTF-8.
type verbatim string

func (v verbatim) MarshalText() ([]byte, error) { return strconv.AppendQuote(nil, string(v)), nil }

func (v *verbatim) UnmarshalText(quoted []byte) error {
	text, err := strconv.Unquote(string(quoted))
	*v = verbatim(text)
	return err
}

func convert[To, From ~string](texts []From) (converted []To) {
	for _, text := range texts {
		converted = append(converted, To(text))
	}
	return converted
}
