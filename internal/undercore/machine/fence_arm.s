//go:build arm.7 && gc && !purego

#include "textflag.h"

// ARMv7 has no barrier for earlier loads alone, and acquire and release both need one.

TEXT ·AcquireFence(SB), NOSPLIT|NOFRAME, $0-0
	DMB MB_ISH
	RET

TEXT ·ReleaseFence(SB), NOSPLIT|NOFRAME, $0-0
	DMB MB_ISH
	RET

TEXT ·AcqRelFence(SB), NOSPLIT|NOFRAME, $0-0
	DMB MB_ISH
	RET

TEXT ·FullFence(SB), NOSPLIT|NOFRAME, $0-0
	DMB MB_ISH
	RET

TEXT ·Pause(SB), NOSPLIT|NOFRAME, $0-4
	MOVW n+0(FP), R0
again:
	WORD  $0xe320f001 // YIELD
	SUB.S $1, R0
	BNE   again
	RET
