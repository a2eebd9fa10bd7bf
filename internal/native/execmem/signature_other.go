//go:build !darwin

package execmem

var ownSignature signature // only macOS has one
