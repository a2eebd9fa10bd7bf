//go:build !windows

#include "textflag.h"

// Apple's sys_icache_invalidate has a barrier inside its loop, as well as after it.
// Here one follows each span of this many bytes. Linux may be on Apple's CPUs too.
#ifdef GOOS_darwin
#define SPAN 64
#else
#define SPAN 256
#endif

// Steps by 16 bytes, the shortest cache line there can be, because macOS does
// not let a program ask for the real length.
TEXT ·syncInstructions(SB), NOSPLIT, $0-24
	MOVD code_base+0(FP), R0
	MOVD code_len+8(FP), R1
	ADD  R0, R1
	AND  $~15, R0
	MOVD R0, R2

clean:
	DC   CVAU, R2
	ADD  $16, R2
	CMP  R1, R2
	BLO  clean
	DSB  $11

invalidate:
	WORD $0xD50B7520 // IC IVAU, R0
	ADD  $16, R0
	TST  $(SPAN-1), R0
	BNE  next
	DSB  $11

next:
	CMP  R1, R0
	BLO  invalidate
	DSB  $11
	ISB  $15
	RET
