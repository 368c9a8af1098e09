//go:build gc && !purego

#include "textflag.h"

// Go 1.26's assembler knows only the FENCE that also orders devices.

TEXT ·AcquireFence(SB), NOSPLIT|NOFRAME, $0-0
	WORD $0x0230000f // FENCE R, RW
	RET

TEXT ·ReleaseFence(SB), NOSPLIT|NOFRAME, $0-0
	WORD $0x0310000f // FENCE RW, W
	RET

TEXT ·AcqRelFence(SB), NOSPLIT|NOFRAME, $0-0
	WORD $0x8330000f // FENCE.TSO
	RET

TEXT ·FullFence(SB), NOSPLIT|NOFRAME, $0-0
	WORD $0x0330000f // FENCE RW, RW
	RET

TEXT ·Pause(SB), NOSPLIT|NOFRAME, $0-4
	MOVWU n+0(FP), X10
again:
	WORD $0x0100000f // PAUSE, which is harmless without Zihintpause
	ADD  $-1, X10
	BNEZ X10, again
	RET
