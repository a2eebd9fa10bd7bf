package controlflow

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"
)

// A Source is a program's text, with a name for messages.
type Source struct{ Name, Text string }

// Options adjust a run.
type Options struct {
	// Trace asks for [Result.Trace].
	Trace bool
	// MaxSteps limits the instructions run, at compile time too. 0 means [DefaultMaxSteps].
	MaxSteps int
}

// DefaultMaxSteps takes a second or two.
const DefaultMaxSteps = 2_000_000

// A Result is what a program compiled and computed.
type Result struct {
	Words []*Word // in the order of their definition
	Stack []int32 // the top is last
	Trace []Row

	main  []Instruction // what the interpreter did
	steps int
}

// A Word is an entry in the dictionary.
type Word struct {
	Name      string
	Code      []Instruction
	Immediate bool

	labels map[int]int // positions in Code
}

// An Error is a mistake in a program, at the word being read when it showed.
type Error struct {
	File        string
	Line        int
	Word, Cause string
}

func (e *Error) Error() string { return fmt.Sprintf("%s:%d: %s: %s", e.File, e.Line, e.Word, e.Cause) }

// A network is the channels of the paper's Figure 2.
type network struct {
	word chan token

	create        chan string
	defnChan      chan chan Instruction
	getDefinition chan request
	definition    chan *Word

	push, pop chan int32
	change    chan string

	supplies, resolve chan demand
	label, newLabel   chan int
	pick, roll        chan int32

	call, ret chan continuation // "return" is a keyword

	// These are not in the paper. A stack gives a verdict where it would otherwise
	// block, and shows what it holds for the trace and the result.
	dataVerdict, cfsVerdict chan error
	showData                chan []int32
	showCFS                 chan []item

	ctx       context.Context
	stop      context.CancelCauseFunc
	processes sync.WaitGroup

	// Only the interpreter, or the compiler that it is waiting for, uses these.
	options Options
	current token
	result  Result
}

// Run is the paper's FORTH: it starts the processes, feeds them the sources, and
// returns when all have ended. After an error the result holds what came before it.
func Run(ctx context.Context, options Options, sources ...Source) (*Result, error) {
	program, err := tokenise(sources)
	if err != nil {
		return new(Result), err
	}
	options.MaxSteps = cmp.Or(options.MaxSteps, DefaultMaxSteps)
	n := &network{
		word: make(chan token), create: make(chan string), defnChan: make(chan chan Instruction),
		getDefinition: make(chan request), definition: make(chan *Word),
		push: make(chan int32), pop: make(chan int32), change: make(chan string),
		supplies: make(chan demand), resolve: make(chan demand), label: make(chan int), newLabel: make(chan int),
		pick: make(chan int32), roll: make(chan int32), call: make(chan continuation), ret: make(chan continuation),
		dataVerdict: make(chan error), cfsVerdict: make(chan error), showData: make(chan []int32), showCFS: make(chan []item),
		options: options,
	}
	n.ctx, n.stop = context.WithCancelCause(ctx)
	finished := false
	for _, process := range []func(){
		func() { n.interpreter(); finished = true; n.stop(nil) },
		func() { n.source(program) },
		n.dictionary, n.dataStack, n.controlFlowStack, n.returnStack, n.genLabel,
	} {
		n.processes.Go(process)
	}
	if n.processes.Wait(); finished {
		return &n.result, nil
	}
	return &n.result, context.Cause(n.ctx)
}

// send and receive end the calling process when the network stops, so that the
// processes can be written as they are in the paper.
func send[T any](n *network, channel chan<- T, message T) {
	select {
	case channel <- message:
	case <-n.ctx.Done():
		runtime.Goexit()
	}
}

func receive[T any](n *network, channel <-chan T) (message T) {
	select {
	case message = <-channel:
	case <-n.ctx.Done():
		runtime.Goexit()
	}
	return message
}

// receiveOr receives from a stack that may give a verdict instead.
func receiveOr[T any](n *network, channel <-chan T, verdict <-chan error) (message T) {
	select {
	case message = <-channel:
	case err := <-verdict:
		n.check(err)
	case <-n.ctx.Done():
		runtime.Goexit()
	}
	return message
}

// fail stops the network, and the calling process with it.
func (n *network) fail(format string, args ...any) {
	n.stop(n.current.mistake(fmt.Sprintf(format, args...)))
	runtime.Goexit()
}

func (n *network) check(err error) {
	if err != nil {
		n.fail("%v", err)
	}
}
