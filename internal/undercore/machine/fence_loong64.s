//go:build gc && !purego

#include "textflag.h"

// A processor that does not know a hint takes it for a full barrier.

TEXT ·AcquireFence(SB), NOSPLIT|NOFRAME, $0-0
	DBAR $0x14 // loads before loads and stores
	RET

TEXT ·ReleaseFence(SB), NOSPLIT|NOFRAME, $0-0
	DBAR $0x12 // loads and stores before stores
	RET

TEXT ·AcqRelFence(SB), NOSPLIT|NOFRAME, $0-0
	DBAR $0x10
	RET

TEXT ·FullFence(SB), NOSPLIT|NOFRAME, $0-0
	DBAR $0x10
	RET

// There is no spin hint, so this only counts, for about as long as a hint takes elsewhere.
TEXT ·Pause(SB), NOSPLIT|NOFRAME, $0-4
	MOVWU n+0(FP), R4
	SLLV  $5, R4
again:
	SUBV $1, R4
	BNE  R4, again
	RET
