//go:build gc && !purego

#include "textflag.h"

// Values cross the stack as two words, the way Go wrote or will read them: a load
// that is wider than the stores before it would stall.

TEXT ·Load128(SB), NOSPLIT, $0-24
	MOVQ   p+0(FP), DI
	CMPB   ·newerProcessor(SB), $0
	JEQ    locked
	MOVO   (DI), X0
	MOVQ   X0, v_First+8(FP)
	MOVHPS X0, v_Second+16(FP)
	RET

locked:
	// Replacing zero with zero changes nothing, and reads the value.
	XORL AX, AX
	XORL DX, DX
	XORL BX, BX
	XORL CX, CX
	LOCK
	CMPXCHG16B (DI)
	MOVQ AX, v_First+8(FP)
	MOVQ DX, v_Second+16(FP)
	RET

TEXT ·Store128(SB), NOSPLIT, $0-25
	MOVQ   p+0(FP), DI
	CMPB   ·newerProcessor(SB), $0
	JEQ    locked
	MOVQ   v_First+8(FP), X0
	MOVHPS v_Second+16(FP), X0
	MOVO   X0, (DI)
	CMPB   seqCst+24(FP), $0
	JEQ    done
	LOCK
	ORL    $0, -64(SP) // clear of the return address, which RET is about to load

done:
	RET

locked:
	MOVQ v_First+8(FP), BX
	MOVQ v_Second+16(FP), CX
	MOVQ (DI), AX            // a guess, which a failure corrects
	MOVQ 8(DI), DX

again:
	LOCK
	CMPXCHG16B (DI)
	JNE again
	RET

TEXT ·CompareExchange128(SB), NOSPLIT, $0-56
	MOVQ p+0(FP), DI
	MOVQ old_First+8(FP), AX
	MOVQ old_Second+16(FP), DX
	MOVQ v_First+24(FP), BX
	MOVQ v_Second+32(FP), CX
	LOCK
	CMPXCHG16B (DI)
	MOVQ AX, seen_First+40(FP)
	MOVQ DX, seen_Second+48(FP)
	RET

TEXT ·cpuid(SB), NOSPLIT, $0-24
	MOVL leaf+0(FP), AX
	XORL CX, CX
	CPUID
	MOVL AX, a+8(FP)
	MOVL BX, b+12(FP)
	MOVL CX, c+16(FP)
	MOVL DX, d+20(FP)
	RET
