package conformance

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/beetlelab/beetle/internal/verify/oracle"
	"github.com/beetlelab/beetle/machine"
)

//go:embed vectors.jsonl
var builtIn string

// MaxSteps is the longest that a vector may run.
const MaxSteps = 1_000_000_000

// A Vector is a case together with its right result.
type Vector struct {
	Case
	want        State // without its memory
	changed     []Segment
	unspecified []uint32
}

// Vectors returns the project's own vectors. Their results come from a model
// of the machine that shares no code with this project.
func Vectors() ([]Vector, error) { return ParseVectors(builtIn) }

// Trial returns the vector with every way of running it, the most telling first.
func (v *Vector) Trial(ctx context.Context) (Trial, error) {
	want, err := v.Expect(ctx)
	return Trial{&v.Case, want, []Mode{
		{}, {Unchecked: true}, {Slice: 7}, {Step: true},
		{Slice: 1}, {Slice: 2}, {Slice: 3}, {Slice: 64}, {Slice: 331}, {Slice: 23, Unchecked: true},
	}}, err
}

// Expect returns the vector's result.
func (v *Vector) Expect(ctx context.Context) (*Expectation, error) {
	want, err := v.Case.Expect(ctx, v.want.Cycles) // for Safe, which no vector records
	if err != nil {
		return nil, err
	}
	m, _, err := v.Start(false)
	if err != nil {
		return nil, err
	}
	if !want.Halted {
		want.Safe = min(want.Safe, want.Cycles) // nothing is known about the rest
	}
	want.State = v.want
	want.Cells, want.Unspecified = m.Cells(), make([]oracle.Mask, len(m.Cells()))
	for _, segment := range v.changed {
		copy(want.Cells[segment.Address/4:], segment.Cells)
	}
	for _, addr := range v.unspecified {
		want.Unspecified[addr/4] = oracle.WholeCell
	}
	return want, nil
}

// ParseVectors reads one JSON object a line. Its errors start with the line's number.
func ParseVectors(text string) ([]Vector, error) {
	var vectors []Vector
	number := 0
	for line := range strings.Lines(text) {
		if number++; strings.TrimSpace(line) == "" {
			continue
		}
		v, err := parseVector(line)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		if v.Name == "" {
			v.Name = fmt.Sprintf("line %d", number)
		}
		vectors = append(vectors, v)
	}
	if len(vectors) == 0 {
		return nil, errors.New("there are no vectors in it")
	}
	return vectors, nil
}

// record is a line of a vectors file. Pointers tell a missing field from a zero.
type record struct {
	Name, Input        string
	Memory, EP, SP, RP *int64
	Load               [][]int64
	Want               struct {
		Reason, EP, A, SP, RP, Steps *int64
		Changed                      [][]int64
		Unspecified                  []int64
		Output                       string
	}
}

func parseVector(line string) (Vector, error) {
	var r record
	if err := json.Unmarshal([]byte(line), &r); err != nil {
		wrong, ok := errors.AsType[*json.UnmarshalTypeError](err)
		if ok && wrong.Field != "" {
			return Vector{}, fmt.Errorf("%s cannot hold a JSON %.40s", strings.ToLower(wrong.Field), wrong.Value)
		}
		if ok {
			return Vector{}, errors.New("a vector is one JSON object on one line")
		}
		return Vector{}, fmt.Errorf("not a JSON object on one line: %w", err)
	}

	var f fields
	f.memory = f.within("memory", r.Memory, machine.MinMemory, machine.MaxMemory)
	if f.memory%4 != 0 {
		f.fail("memory is %d, which is not a multiple of 4", f.memory)
	}
	v := Vector{
		Case: Case{
			Name: r.Name, Memory: f.memory, Input: r.Input, Load: f.segments("load", r.Load),
			EP: f.address("ep", r.EP), SP: f.cell("sp", r.SP), RP: f.cell("rp", r.RP),
		},
		want: State{
			Halted: true, Reason: int32(f.cell("want.reason", r.Want.Reason)), Output: []byte(r.Want.Output),
			Cycles: uint64(f.within("want.steps", r.Want.Steps, 1, MaxSteps)),
			Registers: machine.Registers{
				EP: f.cell("want.ep", r.Want.EP), A: f.cell("want.a", r.Want.A),
				SP: f.cell("want.sp", r.Want.SP), RP: f.cell("want.rp", r.Want.RP),
			},
		},
		changed: f.segments("want.changed", r.Want.Changed),
	}
	for _, addr := range r.Want.Unspecified {
		v.unspecified = append(v.unspecified, f.address("an address in want.unspecified", &addr))
	}
	return v, f.err
}

// fields converts the fields of a record and keeps the first objection.
type fields struct {
	memory uint32
	err    error
}

func (f *fields) fail(format string, args ...any) {
	if f.err == nil {
		f.err = fmt.Errorf(format, args...)
	}
}

func (f *fields) within(name string, n *int64, low, high int64) uint32 {
	switch {
	case n == nil:
		f.fail("%s is missing", name)
	case *n < low || *n > high:
		f.fail("%s is %d, outside the range %d to %d", name, *n, low, high)
	default:
		return uint32(*n)
	}
	return 0
}

func (f *fields) cell(name string, n *int64) uint32 {
	return f.within(name, n, math.MinInt32, math.MaxUint32)
}

func (f *fields) address(name string, n *int64) uint32 {
	addr := f.within(name, n, 0, int64(f.memory)-4)
	if addr%4 != 0 {
		f.fail("%s is %d, which is not a multiple of 4", name, addr)
	}
	return addr
}

func (f *fields) segments(name string, runs [][]int64) (segments []Segment) {
	for _, run := range runs {
		if len(run) == 0 {
			f.fail("a run in %s has no address", name)
			break
		}
		segment := Segment{Address: f.address("an address in "+name, &run[0])}
		for i := range run[1:] {
			segment.Cells = append(segment.Cells, f.cell("a cell in "+name, &run[i+1]))
		}
		if len(segment.Cells) > int((f.memory-segment.Address)/4) {
			f.fail("the run at %d in %s goes past the end of memory", segment.Address, name)
		}
		segments = append(segments, segment)
	}
	return segments
}
