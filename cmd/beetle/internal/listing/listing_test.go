package listing

import (
	"bytes"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestFilesRoundTrip(t *testing.T) {
	for _, file := range []string{
		"BEETLE\x00\x00\x00\x00\x00\x00",
		"BEETLE\x00\x00\x01\x00\x00\x00\x19\x55\x00\x00",
		"#!/bin/beetle; \"run\" \xFF\r\nBEETLE\x00\x01\x00\x00\x00\x02\x00\x00\x55\x19\xDE\xAD\xBE\xEF",
	} {
		module, excess, err := Decode([]byte(file + "xyz"))
		if err != nil || excess != 3 {
			t.Fatalf("%q: %d bytes of excess, %v", file, excess, err)
		}
		var source strings.Builder
		if err := module.Disassemble(&source, 0x10); err != nil {
			t.Fatal(err)
		}
		if module, err = Assemble(source.String(), 0x10); err != nil {
			t.Fatal(err)
		}
		var again strings.Builder
		if err := module.Encode(&again); err != nil || again.String() != file {
			t.Errorf("%q came back as %q, %v", file, again.String(), err)
		}
	}
}

func TestErrorsKeepTheirLines(t *testing.T) {
	for source, want := range map[string]string{
		"\n.endian middle":          "line 2: .endian needs big or little",
		".endian":                   "line 1: .endian needs big or little",
		".shebang \"sh\"":           "line 1: .shebang needs",
		".endian big; comment\nFOO": "line 2: unknown instruction",
	} {
		if _, err := Assemble(source, 0); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", source, err, want)
		}
	}
}

func TestLargeFilesAreNotCopiedOverAndOver(t *testing.T) {
	const size = 1 << 20
	source := ".endian big" + strings.Repeat("\n", size) + ".endian big\n1 .space 262144 2"
	file := bytes.NewBuffer(make([]byte, 0, 2*size))
	var module Module
	for _, step := range []struct {
		name string
		most float64
		run  func() error
	}{
		{"Assemble", 2.2, func() (err error) { module, err = Assemble(source, 0x10); return err }},
		{"Encode", 0.2, func() error { return module.Encode(file) }},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := step.run()
		runtime.ReadMemStats(&after)
		if copies := float64(after.TotalAlloc-before.TotalAlloc) / size; err != nil || copies > step.most {
			t.Fatalf("%s: %.1f copies, error %v", step.name, copies, err)
		}
	}
	if again, _, err := Decode(file.Bytes()); err != nil || !slices.Equal(again.Cells, module.Cells) {
		t.Errorf("the cells came back changed, error %v", err)
	}
}
