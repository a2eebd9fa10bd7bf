//go:build mips || mips64 || ppc64 || s390x

package core

const byteSwizzle = 3
