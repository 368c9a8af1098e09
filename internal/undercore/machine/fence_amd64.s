//go:build gc && !purego

#include "textflag.h"

// x86 reorders nothing but a store with a later load. The call stops the compiler.

TEXT ·AcquireFence(SB), NOSPLIT, $0-0
	RET

TEXT ·ReleaseFence(SB), NOSPLIT, $0-0
	RET

TEXT ·AcqRelFence(SB), NOSPLIT, $0-0
	RET

TEXT ·FullFence(SB), NOSPLIT, $0-0
	LOCK
	ORL $0, (SP)
	RET

TEXT ·Pause(SB), NOSPLIT, $0-4
	MOVL n+0(FP), AX
again:
	PAUSE
	DECL AX
	JNZ  again
	RET
