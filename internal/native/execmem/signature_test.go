package execmem

import (
	"errors"
	"strings"
	"testing"
)

type fakeSignature struct {
	bits               uint32
	plist              string
	flagsErr, plistErr error
}

func (f fakeSignature) flags() (uint32, error)        { return f.bits, f.flagsErr }
func (f fakeSignature) entitlements() (string, error) { return f.plist, f.plistErr }

func TestHardenedRuntime(t *testing.T) {
	const linkerSigned, hardened = 0x20020201, 0x20010201
	denied := errors.New("denied")
	entry := func(key, value string) string { return "\t<key>" + key + "</key>\n\t<" + value + " />\n" }
	entitled := entry(allowUnsignedMemory, "true")
	for name, test := range map[string]struct {
		fakeSignature
		allowed bool
	}{
		"unsigned":           {fakeSignature{}, true},
		"as Go links it":     {fakeSignature{bits: linkerSigned, plistErr: denied}, true},
		"hardened":           {fakeSignature{bits: hardened}, false},
		"entitled":           {fakeSignature{bits: hardened, plist: "<!-- why -->" + entitled}, true},
		"unprotected":        {fakeSignature{bits: hardened, plist: entry(disablePageProtection, "true")}, true},
		"only MAP_JIT":       {fakeSignature{bits: hardened, plist: entry("com.apple.security.cs.allow-jit", "true")}, false},
		"entitlement is off": {fakeSignature{bits: hardened, plist: entry(allowUnsignedMemory, "false") + entry("other", "true")}, false},
		"in a comment":       {fakeSignature{bits: hardened, plist: "<!--" + entitled + "-->"}, false},
		"no flags":           {fakeSignature{flagsErr: denied}, false},
		"no entitlements":    {fakeSignature{bits: hardened, plist: entitled, plistErr: denied}, false},
	} {
		if err := checkSignature(test.fakeSignature); (err == nil) != test.allowed {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAHardenedProcessHasNoExecutableMemory(t *testing.T) {
	if !supportedArch {
		t.Skip("no machine code is made for this architecture")
	}
	if err := Forbidden(); err != nil {
		t.Fatalf("a test is not hardened, but: %v", err)
	}
	own := ownSignature
	defer func() { ownSignature = own }()
	ownSignature = fakeSignature{bits: hardenedRuntime}
	if err := probe(); err == nil || !strings.Contains(err.Error(), allowUnsignedMemory) {
		t.Errorf("got %v", err)
	}
}
