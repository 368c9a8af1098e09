//go:build gc && !purego

#include "textflag.h"

TEXT ·AcquireFence(SB), NOSPLIT|NOFRAME, $0-0
	DMB $0x9 // ISHLD
	RET

TEXT ·ReleaseFence(SB), NOSPLIT|NOFRAME, $0-0
	DMB $0xb // ISH
	RET

TEXT ·AcqRelFence(SB), NOSPLIT|NOFRAME, $0-0
	DMB $0xb // ISH
	RET

TEXT ·FullFence(SB), NOSPLIT|NOFRAME, $0-0
	DMB $0xb // ISH
	RET

// YIELD does nothing on most cores, so ISB supplies the delay.
TEXT ·Pause(SB), NOSPLIT|NOFRAME, $0-4
	MOVWU n+0(FP), R0
again:
	ISB   $15
	SUBW  $1, R0
	CBNZW R0, again
	RET
