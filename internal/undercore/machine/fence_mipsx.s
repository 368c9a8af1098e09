//go:build (mips || mipsle || mips64 || mips64le) && gc && !purego

#include "textflag.h"

// The lighter kinds of SYNC are optional, and neither GCC nor Go uses them.

TEXT ·AcquireFence(SB), NOSPLIT|NOFRAME, $0-0
	SYNC
	RET

TEXT ·ReleaseFence(SB), NOSPLIT|NOFRAME, $0-0
	SYNC
	RET

TEXT ·AcqRelFence(SB), NOSPLIT|NOFRAME, $0-0
	SYNC
	RET

TEXT ·FullFence(SB), NOSPLIT|NOFRAME, $0-0
	SYNC
	RET

// PAUSE waits only on a load-linked, so this only counts, for about as long as a hint takes elsewhere.
TEXT ·Pause(SB), NOSPLIT|NOFRAME, $0-4
	MOVW n+0(FP), R1
	SLL  $5, R1
again:
	ADDU $-1, R1
	BNE  R1, again
	RET
