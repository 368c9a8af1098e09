//go:build (ppc64 || ppc64le) && gc && !purego

#include "textflag.h"

// LWSYNC orders everything but a store with a later load.

TEXT ·AcquireFence(SB), NOSPLIT|NOFRAME, $0-0
	LWSYNC
	RET

TEXT ·ReleaseFence(SB), NOSPLIT|NOFRAME, $0-0
	LWSYNC
	RET

TEXT ·AcqRelFence(SB), NOSPLIT|NOFRAME, $0-0
	LWSYNC
	RET

TEXT ·FullFence(SB), NOSPLIT|NOFRAME, $0-0
	SYNC
	RET

// The hint is to lower this hardware thread's priority while it counts.
TEXT ·Pause(SB), NOSPLIT|NOFRAME, $0-4
	MOVWZ n+0(FP), R3
	MOVD  R3, CTR
	OR    R1, R1, R1 // low
again:
	BDNZ again
	OR   R6, R6, R6 // medium low, the default
	RET
