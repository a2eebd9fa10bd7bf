#include "textflag.h"

// Having a frame makes the assembler save and restore BP.
TEXT ·call(SB), NOSPLIT, $8-16
	MOVQ code+0(FP), AX
	MOVQ data+8(FP), BX
	CALL AX
	RET
