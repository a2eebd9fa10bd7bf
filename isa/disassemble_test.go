package isa_test

import (
	"encoding/binary"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/isa"
)

func roundTrip(t *testing.T, cells []uint32, origin uint32) string {
	t.Helper()
	var listing strings.Builder
	if err := isa.Disassemble(&listing, cells, origin); err != nil {
		t.Fatal(err)
	}
	again, err := isa.Assemble(listing.String(), origin)
	if err != nil || !slices.Equal(again, cells) {
		t.Fatalf("%08X came back as %08X, %v, from\n%s", cells, again, err, &listing)
	}
	return listing.String()
}

func Example() {
	cells, err := isa.Assemble(`
		        100 0 (DO)
		again:  R@ CALL total +! (LOOP) again
		        CALL total @ 100000000 + HALT
		total:  (CREATE) EXIT .space 1
		        .string "sum"`, 0x10)
	if err == nil {
		err = isa.Disassemble(os.Stdout, cells, 0x10)
	}
	if err != nil {
		panic(err)
	}
	// Output:
	//            .origin 0x10
	//            (LITERAL)I 100                           ; 000010  00006453
	//            0  (DO)  NEXT                            ; 000014  00004B19
	// L0018:     R@  CALLI L002C                          ; 000018  0004490E
	//            +!  (LOOP)I L0018                        ; 00001C  FFFE4D3D
	//            CALLI L002C                              ; 000020  00000249
	//            @  (LITERAL).L 0x5F5E100  +  HALT        ; 000024  551E5239 05F5E100
	// L002C:     (CREATE)  EXIT                           ; 00002C  00004A56
	//            .space 1                                 ; 000030
	//            .cell 0x6D7573                           ; 000034  006D7573 |sum.|
}

func TestDataDoesNotSwallowCode(t *testing.T) {
	cells, err := isa.Assemble("BRANCH a .cell 0x52\na: HALT", 0x10)
	if err != nil {
		t.Fatal(err)
	}
	if listing := roundTrip(t, cells, 0x10); !strings.Contains(listing, "L0018:     HALT") {
		t.Errorf("the branch target is not listed as code:\n%s", listing)
	}
}

func TestRandomCellsRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		origin := []uint32{0, 0x10, 0x7FFFFFF0, 0xFFFFFF00}[random.IntN(4)]
		cells := make([]uint32, random.IntN(65))
		for i := range cells {
			cells[i] = uint32(random.IntN(9) - 4)
			for range random.IntN(5) {
				cells[i] = cells[i]<<8 | []uint32{random.Uint32N(0x5C), 0x42 + random.Uint32N(0x12)}[random.IntN(2)]
			}
			cells[i] = []uint32{cells[i], cells[i], random.Uint32(), origin + 2*random.Uint32N(128)}[random.IntN(4)]
		}
		roundTrip(t, cells, origin)
	}
}

func TestBadOrigins(t *testing.T) {
	for _, origin := range []uint32{2, 0xFFFFFFFC} {
		if _, err := isa.Assemble("EXIT EXIT", origin); err == nil {
			t.Errorf("assembled two cells at %#x", origin)
		}
		if isa.Disassemble(&strings.Builder{}, []uint32{1, 2}, origin) == nil {
			t.Errorf("disassembled two cells at %#x", origin)
		}
	}
}

func FuzzRoundTrip(f *testing.F) {
	f.Add([]byte("\x52\x44\x4D\xFE\x01\x00\x00\x00\x14\x00\x00\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		cells := make([]uint32, len(data)/4)
		for i := range cells {
			cells[i] = binary.LittleEndian.Uint32(data[4*i:])
		}
		roundTrip(t, cells, 0x10)
	})
}

func FuzzAssemble(f *testing.F) {
	f.Add("a: 'x' CALL.L a+4 (LOOP)I a .cell a -1 ; comment\n.string \"\\n\"")
	f.Fuzz(func(t *testing.T, source string) {
		if strings.Contains(strings.ToLower(source), ".space") {
			t.Skip("may ask for a gigabyte")
		}
		if cells, err := isa.Assemble(source, 0x10); err == nil {
			roundTrip(t, cells, 0x10)
		}
	})
}
