package conformance

import (
	"slices"
	"strings"
	"testing"
)

// The vectors' lists of unspecified cells were made independently of the oracle.
func TestOracleAgreesWithVectors(t *testing.T) {
	vectors, err := Vectors()
	if err != nil || len(vectors) != 711 {
		t.Fatalf("%d vectors, %v", len(vectors), err)
	}
	for _, v := range vectors {
		want, err := v.Expect(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		got, err := v.Case.Expect(t.Context(), want.Cycles)
		if err != nil {
			t.Fatal(err)
		}
		if err := want.Compare(&got.State); err != nil {
			t.Errorf("%s: %v", v.Name, err)
		}
		var unspecified []uint32
		for i, mask := range got.Unspecified {
			if mask != 0 {
				unspecified = append(unspecified, 4*uint32(i))
			}
		}
		if !slices.Equal(unspecified, v.unspecified) {
			t.Errorf("%s: unspecified cells are %d, want %d", v.Name, unspecified, v.unspecified)
		}
	}
}

func TestBadVectors(t *testing.T) {
	const good = `{"memory":512,"load":[[16,21785]],"ep":16,"sp":256,"rp":512,` +
		`"want":{"reason":0,"ep":20,"a":0,"sp":256,"rp":512,"steps":2,"changed":[],"unspecified":[252]}}`
	if vectors, err := ParseVectors("\n" + good); err != nil || vectors[0].Name != "line 2" {
		t.Fatalf("got %v, %v", vectors, err)
	}
	for _, test := range []struct{ old, new, want string }{
		{good, "[1]", "a vector is one JSON object on one line"},
		{good, "{", "not a JSON object on one line"},
		{good, "null", "memory is missing"},
		{`"memory":512`, `"memory":"big"`, "memory cannot hold a JSON string"},
		{`"memory":512`, `"memory":0`, "memory is 0, outside the range 512 to 1073741824"},
		{`"memory":512`, `"memory":514`, "memory is 514, which is not a multiple of 4"},
		{`"reason":0,`, ``, "want.reason is missing"},
		{`"steps":2`, `"steps":0`, "want.steps is 0, outside"},
		{`"ep":16`, `"ep":18`, "ep is 18, which is not a multiple of 4"},
		{`[16,21785]`, `[]`, "a run in load has no address"},
		{`[16,21785]`, `[508,1,2]`, "the run at 508 in load goes past the end of memory"},
		{`21785`, `4294967296`, "a cell in load is 4294967296, outside"},
		{`"changed":[]`, `"changed":[[512,1]]`, "an address in want.changed is 512, outside"},
		{`[252]`, `[-4]`, "an address in want.unspecified is -4, outside"},
	} {
		_, err := ParseVectors(good + "\n\n" + strings.Replace(good, test.old, test.new, 1))
		if err == nil || !strings.HasPrefix(err.Error(), "line 3: "+test.want) {
			t.Errorf("%s: got %v, want %s", test.new, err, test.want)
		}
	}
	if _, err := ParseVectors(" \n"); err == nil {
		t.Error("a file without vectors was accepted")
	}
}
