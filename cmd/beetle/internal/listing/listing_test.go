package listing

import (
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
		if again, err := module.Encode(); err != nil || string(again) != file {
			t.Errorf("%q came back as %q, %v", file, again, err)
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
