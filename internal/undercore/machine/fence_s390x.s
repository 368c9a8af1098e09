//go:build gc && !purego

#include "textflag.h"

// z/Architecture reorders nothing but a store with a later load. The call stops the compiler.

TEXT ·AcquireFence(SB), NOSPLIT|NOFRAME, $0-0
	RET

TEXT ·ReleaseFence(SB), NOSPLIT|NOFRAME, $0-0
	RET

TEXT ·AcqRelFence(SB), NOSPLIT|NOFRAME, $0-0
	RET

TEXT ·FullFence(SB), NOSPLIT|NOFRAME, $0-0
	SYNC // BCR 14, 0
	RET

// There is no spin hint, so this only counts, for about as long as a hint takes elsewhere.
TEXT ·Pause(SB), NOSPLIT|NOFRAME, $0-4
	MOVWZ n+0(FP), R1
	SLD   $5, R1
again:
	BRCTG R1, again
	RET
