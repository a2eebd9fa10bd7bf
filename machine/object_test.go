package machine_test

import (
	"bytes"
	"errors"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/machine"
)

const (
	littleObject = "BEETLE\x00\x00\x02\x00\x00\x00\x04\x03\x02\x01\x55\x00\x00\x00"
	bigObject    = "BEETLE\x00\x01\x00\x00\x00\x02\x01\x02\x03\x04\x00\x00\x00\x55"
)

func TestObjectsInBothByteOrders(t *testing.T) {
	for _, file := range []string{littleObject, bigObject, "#!/usr/bin/env beetle\r\n" + bigObject} {
		if !machine.IsObject([]byte(file)) {
			t.Errorf("%q is not recognised", file)
		}
		for want, bigEndian := range map[string]bool{littleObject: false, bigObject: true} {
			m := start(t, machine.Config{BigEndian: bigEndian})
			must(t, m.LoadObject(strings.NewReader(file), 64))
			var saved strings.Builder
			must(t, m.SaveObject(&saved, 64, 2))
			if first, _ := m.Load(64); first != 0x01020304 || saved.String() != want {
				t.Errorf("%q loaded as %08X and saved as %q", file, first, &saved)
			}
		}
	}
}

func TestBadObjectsChangeNothing(t *testing.T) {
	for name, c := range map[string]struct {
		file string
		addr uint32
		want error
	}{
		"empty":         {"", 16, machine.ErrTruncated},
		"text":          {": main ;", 16, machine.ErrBadHeader},
		"library":       {"BEETLE\xFF\x00\x00\x00\x00\x00", 16, machine.ErrBadHeader},
		"byte order":    {"BEETLE\x00\x02\x00\x00\x00\x00", 16, machine.ErrBadHeader},
		"endless #!":    {"#!" + strings.Repeat("x", 5000), 16, machine.ErrBadHeader},
		"short header":  {littleObject[:10], 16, machine.ErrTruncated},
		"short code":    {littleObject[:19], 16, machine.ErrTruncated},
		"huge length":   {"BEETLE\x00\x00\xFF\xFF\xFF\xFF", 16, machine.ErrDoesNotFit},
		"past the end":  {littleObject, testMemory - 4, machine.ErrDoesNotFit},
		"unaligned":     {littleObject, 18, machine.ErrDoesNotFit},
		"outside range": {littleObject, testMemory, machine.ErrDoesNotFit},
	} {
		m := start(t, machine.Config{})
		before := slices.Clone(m.Cells())
		if err := m.LoadObject(strings.NewReader(c.file), c.addr); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
		if !slices.Equal(before, m.Cells()) {
			t.Errorf("%s: memory changed", name)
		}
	}
}

func TestFalseLengthAllocatesNothing(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := machine.ReadObject(strings.NewReader("BEETLE\x00\x00\x00\x00\x00\x08"))
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, machine.ErrTruncated) || used > 1<<20 {
		t.Errorf("got %v after allocating %d bytes", err, used)
	}
}

func FuzzReadObject(f *testing.F) {
	f.Add([]byte(littleObject))
	f.Add([]byte("#!\n" + bigObject))
	f.Fuzz(func(t *testing.T, file []byte) {
		cells, err := machine.ReadObject(bytes.NewReader(file))
		if err != nil {
			return
		}
		var little, big bytes.Buffer
		must(t, machine.WriteObject(&little, cells, false))
		must(t, machine.WriteObject(&big, cells, true))
		if !bytes.Contains(file, little.Bytes()) && !bytes.Contains(file, big.Bytes()) {
			t.Errorf("%q was read as %X", file, cells)
		}
	})
}
