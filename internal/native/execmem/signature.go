package execmem

import (
	"errors"
	"fmt"
	"strings"
)

// Forbidden returns an error if the system might kill the process for running code
// that it has made. Trying cannot show that: macOS's hardened runtime lets a page
// become executable, and objects only when it is run.
func Forbidden() error { return checkSignature(ownSignature) }

// A signature is what macOS knows of how a process was signed.
type signature interface {
	flags() (uint32, error)
	entitlements() (plist string, err error)
}

const (
	hardenedRuntime = 0x10000 // CS_RUNTIME

	// The entitlement allow-jit is not enough: it covers only memory mapped with MAP_JIT.
	allowUnsignedMemory   = "com.apple.security.cs.allow-unsigned-executable-memory"
	disablePageProtection = "com.apple.security.cs.disable-executable-page-protection"
)

var errHardened = errors.New("macOS's hardened runtime forbids machine code without the entitlement " + allowUnsignedMemory)

// checkSignature refuses when in doubt, since that costs only speed.
func checkSignature(s signature) error {
	if s == nil {
		return nil
	}
	flags, err := s.flags()
	if err != nil {
		return fmt.Errorf("cannot tell whether macOS's hardened runtime is on: %w", err)
	}
	if flags&hardenedRuntime == 0 {
		return nil
	}
	plist, err := s.entitlements()
	if err != nil {
		return fmt.Errorf("%w, and the entitlements cannot be read: %w", errHardened, err)
	}
	if !grants(plist, allowUnsignedMemory) && !grants(plist, disablePageProtection) {
		return errHardened
	}
	return nil
}

func grants(plist, entitlement string) bool {
	for rest := strings.Join(strings.Fields(plist), ""); rest != ""; {
		text, comment, _ := strings.Cut(rest, "<!--")
		if strings.Contains(text, "<key>"+entitlement+"</key><true/>") {
			return true
		}
		_, rest, _ = strings.Cut(comment, "-->")
	}
	return false
}
