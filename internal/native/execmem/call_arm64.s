#include "textflag.h"

TEXT ·call(SB), NOSPLIT, $16-16
	MOVD code+0(FP), R1
	MOVD data+8(FP), R0
	CALL (R1)
	RET
