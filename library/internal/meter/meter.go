// Package meter rewrites a WebAssembly module so that it counts its own work,
// which wazero cannot do. On the way it checks every length in the module against
// the bytes that are there, so that a false one allocates nothing.
//
// What it adds goes after the module's own types, functions and globals, so no
// index changes, and a valid module cannot name any of it. An invalid one could, and
// would then pass for valid, so the original is what must be validated.
package meter

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
)

const header = "\x00asm\x01\x00\x00\x00"

// The sections, by id.
const (
	custom = iota
	types
	imports
	functions
	tables
	memories
	globals
	exports
	start
	elements
	code
	data
	dataCount
)

var sectionOrder = []byte{types, imports, functions, tables, memories, globals, exports, start, elements, dataCount, code, data}

const (
	maxTables    = 16
	maxTableSize = 1 << 20
)

type module struct {
	sections [dataCount + 1][]byte
	err      error
}

// Instrument returns a module that spends fuel as it runs. When the fuel falls
// below zero it calls its function refuel with what is left, and that sets it to
// quantum again.
//
// It gives validate the original, less its custom sections, once its lengths are
// known to be true.
func Instrument(wasm []byte, quantum int32, validate func([]byte) error) (metered []byte, refuel uint32, err error) {
	m, err := split(wasm)
	if err != nil {
		return nil, 0, err
	}
	original := m.join()
	typeCount := m.scan(types, (*reader).functionType)
	refuel = m.scan(imports, (*reader).importedFunction) + m.scan(functions, func(r *reader) { r.uint() })
	fuel := m.scan(globals, func(r *reader) { r.valueType(); r.byte(); r.constant() })
	m.scan(exports, func(r *reader) { r.sized(); r.byte(); r.uint() })
	m.scan(elements, (*reader).elementSegment)
	m.scan(data, (*reader).dataSegment)
	if m.rewrite(tables, (*reader).limitedTable) > maxTables {
		return nil, 0, fmt.Errorf("the module has more than %d tables", maxTables)
	}
	metering := newMetering(fuel, refuel)
	m.rewrite(code, func(r *reader) []byte {
		body := &reader{rest: r.sized()}
		metered := metering.function(body)
		if body.err != nil {
			r.fail("%w", body.err)
		}
		return appendSized(nil, metered)
	})
	if m.err != nil {
		return nil, 0, m.err
	}
	if err := validate(original); err != nil {
		return nil, 0, err
	}

	full := []byte{opConst, byte(quantum) | 0x80, byte(quantum>>7) | 0x80, byte(quantum>>14) | 0x80, byte(quantum >> 21)}
	counter := slices.Concat([]byte{typeI32, 1}, full, []byte{opEnd})
	m.add(types, []byte{0x60, 1, typeI32, 0})
	m.add(functions, appendUint(nil, typeCount))
	m.add(globals, counter)
	m.add(globals, counter)
	m.add(code, appendSized(nil, slices.Concat([]byte{0}, full, appendUint([]byte{opGlobalSet}, fuel), []byte{opEnd})))
	return m.join(), refuel, nil
}

func (m *module) join() []byte {
	wasm := []byte(header)
	for _, id := range sectionOrder {
		if m.sections[id] != nil {
			wasm = appendSized(append(wasm, id), m.sections[id])
		}
	}
	return wasm
}

// split drops the custom sections, which hold names and debugging information.
func split(wasm []byte) (*module, error) {
	rest, ok := bytes.CutPrefix(wasm, []byte(header))
	if !ok {
		return nil, errors.New("not a binary WebAssembly module of version 1")
	}
	m, r := new(module), &reader{rest: rest}
	for allowed := sectionOrder; len(r.rest) > 0; {
		switch id, content := r.byte(), r.sized(); {
		case id == custom:
		case id > dataCount:
			r.fail("section %d is not in WebAssembly 2.0", id)
		case m.sections[id] != nil:
			r.fail("section %d appears twice", id)
		case !slices.Contains(allowed, id):
			r.fail("invalid WebAssembly: section %d is out of order", id)
		default:
			m.sections[id], allowed = content, allowed[slices.Index(allowed, id):]
		}
	}
	return m, r.err
}

// scan reads each item of a section, and returns their number.
func (m *module) scan(id byte, item func(*reader)) uint32 {
	if m.sections[id] == nil {
		return 0
	}
	r := &reader{rest: m.sections[id]}
	count := r.each(func() { item(r) })
	if len(r.rest) > 0 {
		r.fail("section %d has bytes after its last item", id)
	}
	if m.err == nil {
		m.err = r.err
	}
	return count
}

// rewrite replaces each item of a section, and returns their number.
func (m *module) rewrite(id byte, item func(*reader) []byte) uint32 {
	var items []byte
	count := m.scan(id, func(r *reader) { items = append(items, item(r)...) })
	m.sections[id] = append(appendUint(nil, count), items...)
	return count
}

func (m *module) add(id byte, item []byte) {
	r := &reader{rest: m.sections[id]}
	count := r.uint()
	m.sections[id] = slices.Concat(appendUint(nil, count+1), r.rest, item)
}

func (r *reader) functionType() {
	if form := r.byte(); form != 0x60 {
		r.fail("type %#x is not in WebAssembly 2.0", form)
	}
	for range 2 {
		r.each(func() { r.valueType() })
	}
}

func (r *reader) importedFunction() {
	if from, name := r.sized(), r.sized(); r.byte() != 0 {
		r.fail("the module imports %q from %q, which is not a function", name, from)
	}
	r.uint()
}

func (r *reader) limitedTable() []byte {
	kind, bounded, least, most := r.valueType(), r.byte(), r.uint(), uint32(maxTableSize)
	if bounded != 0 {
		most = min(most, r.uint())
	}
	if least > maxTableSize {
		r.fail("a table has more than %d entries", maxTableSize)
	}
	return appendUint(appendUint([]byte{kind, 1}, least), most)
}

func (r *reader) elementSegment() {
	const passive, namesTable, expressions = 1, 2, 4
	flags := r.uint()
	if flags&passive == 0 {
		if flags&namesTable != 0 {
			r.uint()
		}
		r.constant()
	}
	switch {
	case flags&expressions == 0 && flags&(passive|namesTable) != 0:
		r.byte()
	case flags&(passive|namesTable) != 0:
		r.valueType()
	}
	if flags&expressions != 0 {
		r.each(r.constant)
	} else {
		r.each(func() { r.uint() })
	}
}

func (r *reader) dataSegment() {
	const passive, namesMemory = 1, 2
	flags := r.uint()
	if flags == namesMemory {
		r.uint()
	}
	if flags != passive {
		r.constant()
	}
	r.sized()
}
